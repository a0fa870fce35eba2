# frozen_string_literal: true

class ObjectProtocol
  # What an enforced protocol's log has in place of an object, so that it keeps nothing alive.
  class Faded
    # Before Ruby 3.3 a WeakMap gives its objects finalizers, which the program could take away.
    # From 4.0 `_id2ref` is deprecated.
    OBJECTS = (ObjectSpace::WeakMap.new if RUBY_VERSION >= "3.3")

    # The nearest named class of the object, the name of the participant that it was, and its id.
    attr_reader :klass, :participant, :id

    # One that can find the object again, for as long as the program holds it.
    def self.referring_to(object, klass)
      id = Native.id_of(object)
      OBJECTS[id] = object if OBJECTS
      new(klass, nil, id)
    end

    def initialize(klass, participant = nil, id = nil)
      @klass = klass
      @participant = participant
      @id = id
    end

    # An array with the object, or an empty one.
    def remains
      return [] unless @id
      return [ObjectSpace._id2ref(@id)] unless OBJECTS

      object = OBJECTS[@id]
      NilClass === object ? [] : [object]
    rescue RangeError
      []
    end

    def inspect = "#<#{Native.name_of(klass)}>"
  end
end
