# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Speaks for a participant inside a protocol's block. With no name, it is `anyone`.
    class StandIn
      # What `any_message` returns.
      ANY_MESSAGE = Object.new
      def ANY_MESSAGE.inspect = "any_message"

      def ANY_MESSAGE.===(_)
        Mistake.raise(DefinitionError, "any_message stands for a name, not a value. Use anything, or leave .with out.")
      end
      ANY_MESSAGE.freeze

      attr_reader :name

      def initialize(builder, name)
        @builder = builder
        @name = name
      end

      # @!method sends(message)
      #   Expects the message here.
      # @!method doesnt_send(message)
      #   Forbids the message between the one before and the one after.
      # @!method never_sends(message)
      #   Forbids the message everywhere.
      %i[sends doesnt_send never_sends].each do |form|
        define_method(form) do |message, &block|
          expectation = MessageExpectation.new(@builder, form, self, message, caller_locations(1, 1).first)
          @builder.add(block ? expectation.__send__(:refuse_block) : expectation)
        end
      end

      # As a value, a stand-in matches its participant.
      def ===(other) = name.nil? || Native.plays?(other, name)

      def inspect = name ? name.to_s : "anyone"
      alias to_s inspect

      private

      def method_missing(message, *)
        Mistake.raise(DefinitionError, "#{self} is a stand-in, not the real object, and has no .#{message}. " \
                                       "Write sender.sends(:name).to(receiver), or doesnt_send or never_sends.")
      end

      # Defined, so that Ruby's implicit conversions do not try `method_missing`.
      def respond_to_missing?(*) = false
    end
  end
end
