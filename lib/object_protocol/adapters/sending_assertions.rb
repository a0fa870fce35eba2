# frozen_string_literal: true

require_relative "../checking/sending"

class ObjectProtocol
  module Adapters
    # The short form for Minitest and test-unit. A method of the suite's own with either name wins.
    module SendingAssertions
      # Passes if the block sends the message to the receiver, once unless `times:` says otherwise.
      #
      # @param arguments [Array] the receiver and the name of its method, or one `send_to` or more
      # @param options [Hash] `with:` an Array of arguments, `with_block:`, `from:`, `times:`,
      #   `returning:`, `raising:`, `stub:` a value or a Proc, `only:`, and `message:` for a failure
      # @return [Object] the block's value
      # @example
      #   assert_sends(device, :<<, with: ["saved"]) { logger.log("saved") }
      #   assert_sends(send_to(db, :insert).and_then(send_to(db, :commit))) { order.save }
      def assert_sends(*arguments, **options, &block)
        return super if defined?(super)

        Assertion.new("assert_sends", arguments, options, caller_locations(1, 1).first)
          .check(self, false, block)
      end

      # Passes if it does not. Of several `send_to`, each is forbidden.
      #
      # @param (see #assert_sends)
      # @return [Object] the block's value
      def refute_sends(*arguments, **options, &block)
        return super if defined?(super)

        Assertion.new("refute_sends", arguments, options, caller_locations(1, 1).first)
          .check(self, true, block)
      end
    end

    # `send_to`, for Minitest and test-unit. A method of the suite's own with that name wins.
    module SendingWord
      # A call for `assert_sends` or `refute_sends`, with the chain that it has in RSpec.
      ruby2_keywords def send_to(*arguments)
        return super if defined?(super)

        Mistake.dropped_block("send_to", Sending::Call::PLACE_FOR_CODE) if block_given?
        call = Sending::Call.new("send_to", arguments, caller_locations(1, 1).first)
        # A test that has RSpec's matchers too reaches this method, and needs a matcher.
        (defined?(SendTo) ? SendTo : Sending::PlainChain).new([[call]])
      end
    end

    # One `assert_sends` or `refute_sends`.
    class Assertion
      def initialize(word, arguments, options, location)
        @word = word
        @message = options[:message]
        options = options.except(:message)
        @sequences = if arguments.any? && arguments.all?(Sending::Chain)
                       refuse_options(options, location)
                       arguments.flat_map(&:sequences)
                     else
                       refuse_message_after_chain(arguments, location)
                       [[Sending::Call.new(word, arguments, location).apply(options)]]
                     end
      end

      # The test's own `assert` counts the assertion, and raises its framework's failure.
      def check(test, negated, block)
        Mistake.no_block(@word) unless block
        attempt = Sending::Attempt.of(@sequences, negated)
        has_passed = attempt.passes?(block)
        test.assert(has_passed, has_passed ? "" : [*own_message, attempt.report(false)].join("\n"))
        attempt.result
      end

      private

      def own_message = (Proc === @message ? @message.call : @message)&.to_s

      def refuse_options(options, location)
        return if options.empty?

        Mistake.raise(DefinitionError, "beside a send_to, #{@word} takes only message:. In place " \
                                       "of #{options.keys.first}:, use the chain of the send_to.",
                      location)
      end

      # Otherwise the `send_to` would be taken for a receiver, and the text for its method.
      def refuse_message_after_chain(arguments, location)
        return unless Sending::Chain === arguments.first

        Mistake.raise(DefinitionError, "after a send_to, #{@word} takes only further ones. A " \
                                       "text for the failure goes in message:.", location)
      end
    end
  end
end
