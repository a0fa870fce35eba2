# frozen_string_literal: true

class ObjectProtocol
  module Checking
    # What a protocol is made of: its definition, and its cast once it has been bound. A protocol
    # keeps this to itself, so that it has no public method for the gem's own use.
    class Internals
      def self.of(protocol)
        Mistake.expect_protocol(protocol)
        Reflection.variable_of(protocol, :@internals)
      end

      # One that has all its participants in place is bound from the start.
      def self.for(definition)
        internals = new(definition)
        is_bound = definition.names.empty? && !definition.selectors.empty?
        is_bound ? internals.bound_to({}, nil) : internals
      end

      # For a protocol that has only been allocated.
      def self.give(protocol, definition)
        Reflection.call(protocol, :instance_variable_set, :@definition, definition)
        Reflection.call(protocol, :instance_variable_set, :@internals, self.for(definition))
      end

      attr_reader :definition

      def initialize(definition, cast = nil)
        @definition = definition
        @cast = cast
      end

      def bound? = !@cast.nil?

      def cast
        return @cast if @cast

        Mistake.raise(BindingError, "this protocol is not bound to any objects. Call " \
                                    "bind(#{keywords}) on it first.")
      end

      # As a call of `bind` would have them.
      def keywords = definition.names.map { |name| "#{name}: ..." }.join(", ")

      def bound_to(participants, location)
        cast = Watching::Cast.new(definition.names, participants, location,
                                  in_place: definition.selectors)
        if cast.native.doubtful_for?(definition.native)
          Vetting::Answers.new(definition,
                               cast).verify
        end
        Internals.new(definition, cast)
      end
    end
  end
end
