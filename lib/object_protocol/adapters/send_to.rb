# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # `expect { }.to send_to(receiver, :name)`
    class SendTo < Matcher
      def initialize(call)
        super()
        @calls = [call]
        @attempt = nil
      end

      # After `and_then`, the chain speaks of the later call.
      [*Sending::Call::CHAIN, *Sending::Call::HABITS.keys].each do |method|
        define_method(method) do |*arguments, &block|
          @calls.last.public_send(method, *arguments, &block)
          self
        end
        ruby2_keywords method
      end

      # The other's calls must come after this one's.
      def and_then(other)
        refuse_block if block_given?
        unless SendTo === other
          Mistake.wrong_type(other, "a send_to. To combine other matchers, write .and.")
        end
        @calls += other.calls.map(&:dup)
        self
      end

      def matches?(actual, &block) = passes?(actual, block, false)

      def does_not_match?(actual, &block) = passes?(actual, block, true)

      def supports_block_expectations? = true

      def failure_message = @attempt.report(::RSpec.configuration.color_enabled?)

      def description
        wording = Sending::Wording.new(Sending::Script.new(@calls, false))
        @calls.map { |call| wording.of(call) }.join(", and then ")
      end

      protected

      attr_reader :calls

      private

      def passes?(actual, block, negated)
        refuse_block if block
        unless Proc === actual
          Mistake.raise(ArgumentError, "send_to watches a block, and this code has already run. " \
                                       "Write expect { ... }.to send_to(...), with braces.")
        end
        @attempt = Sending::Attempt.new(@calls, negated)
        @attempt.passes?(actual)
      end

      def refuse_block = Mistake.dropped_block("send_to", "Put the code in expect { }.")

      def method_missing(method, *)
        near = Spelling.nearest(method, [:and_then, *Sending::Call::CHAIN])
        return super unless near

        Mistake.raise(DefinitionError, "send_to has no .#{method}; did you mean .#{near}?")
      end

      def respond_to_missing?(*) = false
    end
  end
end
