# frozen_string_literal: true

require_relative "../checking/sending"

class ObjectProtocol
  module Adapters
    # The short form for Minitest and test-unit. A method of the suite's own with either name wins.
    module SendingAssertions
      # Passes if the block sends the message to the receiver, once unless `times:` says otherwise.
      #
      # @param arguments [Array] the receiver, and the name of its method
      # @param options [Hash] `with:` an Array of arguments, `from:`, `times:`, `returning:` and
      #   `raising:`
      # @return [Object] the block's value
      # @example
      #   assert_sends(device, :<<, with: ["saved"]) { logger.log("saved") }
      def assert_sends(*arguments, **options, &block)
        return super if defined?(super)

        call = Sending::Call.new("assert_sends", arguments, caller_locations(1, 1).first)
        SendingAssertions.check(self, call.apply(options), false, block)
      end

      # Passes if it does not.
      #
      # @param (see #assert_sends)
      # @return [Object] the block's value
      def refute_sends(*arguments, **options, &block)
        return super if defined?(super)

        call = Sending::Call.new("refute_sends", arguments, caller_locations(1, 1).first)
        SendingAssertions.check(self, call.apply(options), true, block)
      end

      # The test's own `assert` counts the assertion, and raises its framework's failure.
      def self.check(test, call, negated, block)
        Mistake.no_block(call.word) unless block
        attempt = Sending::Attempt.new([call], negated)
        has_passed = attempt.passes?(block)
        test.assert(has_passed, has_passed ? "" : attempt.report(false))
        attempt.result
      end
    end
  end
end
