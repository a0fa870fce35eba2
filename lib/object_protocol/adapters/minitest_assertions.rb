# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # The assertions, which every Minitest test gets.
    module MinitestAssertions
      # Passes if the protocol is satisfied by the block, or by an execution that has been recorded.
      #
      # @param within [Numeric, nil] how many seconds to go on watching after the block
      # @example
      #   assert_satisfies(Logging.bound_to(device:, logger:)) { logger.log("message") }
      def assert_satisfies(protocol, execution = nil, within: nil, &block)
        result = Checking.run(protocol, execution, block, "assert_satisfies", within:)
        assert result.passes?(true), -> { result.report(colour: MinitestEnforcing.colour?) }
      end

      # Passes if it is not.
      def refute_satisfies(protocol, execution = nil, within: nil, &block)
        result = Checking.run(protocol, execution, block, "refute_satisfies", within:)
        assert result.passes?(false), -> { result.report(colour: MinitestEnforcing.colour?) }
      end
    end

    # The same, for `_(protocol)` in a spec.
    module MinitestExpectations
      # @see MinitestAssertions#assert_satisfies
      def must_be_satisfied_by(...) = ctx.assert_satisfies(target, ...)

      # @see MinitestAssertions#refute_satisfies
      def wont_be_satisfied_by(...) = ctx.refute_satisfies(target, ...)
    end
  end
end
