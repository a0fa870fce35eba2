# frozen_string_literal: true

class ObjectProtocol
  # What an enforced protocol's log has in place of an object, so that it keeps nothing alive.
  class WeakReference
    OBJECTS = ObjectSpace::WeakMap.new

    # Before Ruby 3.3 a WeakMap gives its objects finalizers, which the program could take away, so
    # there objects are found by their ids. From 4.0 that way is deprecated.
    FIND_BY_ID = (ObjectSpace.method(:_id2ref).to_proc if RUBY_VERSION < "3.3")

    # The nearest named class of the object, the name of the participant that it was, and its id.
    attr_reader :klass, :participant, :id

    # One that can find the object again, for as long as the program holds it.
    def self.to(object, klass)
      reference = new(klass, nil, Reflection.id_of(object))
      # Ruby finds no object by its id once a Ractor has been made.
      OBJECTS[reference.id] = object if FIND_BY_ID.nil? || reference.remains.empty?
      reference
    end

    def initialize(klass, participant = nil, id = nil)
      @klass = klass
      @participant = participant
      @id = id
    end

    # An array with the object, or an empty one.
    def remains
      return [] unless @id

      object = OBJECTS[@id]
      return [object] unless NilClass === object

      FIND_BY_ID ? [FIND_BY_ID.call(@id)] : []
    rescue RangeError
      []
    end

    # Whether the object has been collected.
    def gone?
      return false unless remains.empty?

      FIND_BY_ID&.call(@id)
      true
    rescue RangeError => e
      !e.message.include?("unshareable")
    end

    def inspect = "#<#{Reflection.any_name_of(klass)}>"
  end
end
