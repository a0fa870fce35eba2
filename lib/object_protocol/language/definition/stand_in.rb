# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # What a term needs to begin an expectation. It has a `@builder`.
    module Sender
      include Term

      FORMS = %i[sends doesnt_send never_sends].freeze
      # Mocking libraries give these to every object.
      MOCKING = %i[should should_not should_receive should_not_receive stub stubs expects].freeze

      # @!method sends(*names)
      #   Expects the message here.
      # @!method doesnt_send(*names)
      #   Forbids the message between the one before and the one after.
      # @!method never_sends(*names)
      #   Forbids the message everywhere.
      FORMS.each do |form|
        define_method(form) do |*names, &block|
          @builder.expect(form, self, names, caller_locations(1, 1).first, block)
        end
      end

      MOCKING.each { |name| define_method(name) { |*| method_missing(name) } }

      def inspect = to_source(Printing::Code.new(200))

      def to_s = inspect

      private

      def method_missing(message, *)
        near = Spelling.nearest(message, FORMS)
        fix = if near
                "Did you mean .#{near}?"
              else
                "Write sender.sends(:name).to(receiver), or doesnt_send or never_sends."
              end
        Mistake.raise(DefinitionError,
                      "#{self} is a stand-in, not the real object, and has no .#{message}. #{fix}")
      end

      # Defined, so that Ruby's implicit conversions do not try `method_missing`.
      def respond_to_missing?(*) = false
    end

    # Speaks for a participant inside a protocol's block. With no name, it is `anyone`.
    class StandIn
      include Sender

      # What `any_message` returns.
      ANY_MESSAGE = Object.new
      def ANY_MESSAGE.inspect = "any_message"

      def ANY_MESSAGE.===(_)
        Mistake.raise(DefinitionError,
                      "any_message stands for a name, not a value. Use anything, or leave " \
                      ".with out.")
      end
      ANY_MESSAGE.freeze

      attr_reader :name

      def initialize(builder, name)
        @builder = builder
        @name = name
      end

      # As a value, a stand-in matches its participant.
      def ===(other) = name.nil? || Reflection.plays?(other, name)

      def inspect = name ? name.to_s : "anyone"

      def to_source(code) = code.name_of(self)
    end
  end
end
