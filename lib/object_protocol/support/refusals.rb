# frozen_string_literal: true

class ObjectProtocol
  # The errors for a stubbed call that the real method would have refused, in Ruby's own words. The
  # extension finds the fault and raises the error, so it reaches the watched code as Ruby's would.
  module Refusals
    # `most` is `nil` for a method that takes any number of further arguments.
    def wrong_number(given, least, most)
      expected = most ? [least, most].uniq.join("..") : "#{least}+"
      ArgumentError.new("wrong number of arguments (given #{given}, expected #{expected})")
    end

    # `fault` is `:missing` or `:unknown`.
    def wrong_keywords(fault, keys)
      list = keys.map { |key| Mistake.show(key) }.join(", ")
      ArgumentError.new("#{fault} keyword#{"s" if keys.size > 1}: #{list}")
    end

    def no_keywords_accepted = ArgumentError.new("no keywords accepted")

    def no_such_method(receiver, name)
      text = "undefined method #{name.inspect} for #{Mistake.show(receiver)}. Its respond_to? " \
             "denies that name, so no stub answers it. Mend the name, or respond_to_missing?."
      NoMethodError.new(text, name, receiver:)
    end
  end
end
