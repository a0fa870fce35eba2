# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # `expect { }.to satisfy_protocol(protocol)`
    class SatisfyProtocol < Matcher
      def initialize(protocol)
        super()
        Mistake.expect_protocol(protocol)
        @protocol = protocol
        @within = nil
      end

      # @see BeSatisfiedBy#within
      def within(seconds, &block)
        refuse(block)
        @within = seconds.nil? ? Mistake.wrong_type(nil, "a number of seconds.") : seconds
        self
      end

      def matches?(actual, &block) = result_for(actual, block).passes?(true)

      def does_not_match?(actual, &block) = result_for(actual, block).passes?(false)

      def supports_block_expectations? = true

      def description = "satisfy #{@protocol.inspect}"

      private

      def refuse(block)
        (Mistake.dropped_block("satisfy_protocol", "Put the code in expect { }.") if block)
      end

      def result_for(actual, block)
        refuse(block)
        unless Proc === actual || Execution === actual
          Mistake.wrong_type(actual,
                             "a block. Write expect { ... }.to satisfy_protocol(protocol), with " \
                             "braces.")
        end
        execution, block = Proc === actual ? [nil, actual] : [actual, nil]
        @result = Checking.run(@protocol, execution, block, "satisfy_protocol", within: @within)
      end
    end
  end
end
