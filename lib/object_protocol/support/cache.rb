# frozen_string_literal: true

class ObjectProtocol
  # Answers that are slow to work out. It forgets them all when it is full, so it cannot grow with
  # the length of a run. Write `cache[key] ||= answer`.
  class Cache
    def initialize(capacity, by_identity: false)
      @capacity = capacity
      @answers = by_identity ? {}.compare_by_identity : {}
    end

    def [](key) = @answers[key]

    def []=(key, answer)
      @answers.clear if @answers.size > @capacity
      @answers[key] = answer
    end
  end
end
