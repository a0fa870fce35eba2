# frozen_string_literal: true

require_relative "raised_errors"

class ObjectProtocol
  module Adapters
    # `expect { }.to send_to(receiver, :name)`
    class SendTo < Matcher
      alias and_any_matcher and
      private :and_any_matcher

      include Sending::Chain

      # Two of these stay one matcher, so that an `only` of each can allow the other's calls.
      def and(other) = Sending::Chain === other ? super : and_any_matcher(other)

      def &(other) = self.and(other)

      def matches?(actual, &block) = passes?(actual, block, false)

      def does_not_match?(actual, &block)
        if @sequences.size > 1
          Mistake.raise(DefinitionError, "not_to cannot go with .and, since it could mean " \
                                         "neither or not both. Put one expect inside the other.")
        end
        passes?(actual, block, true)
      end

      def supports_block_expectations? = true

      def failure_message = @attempt.report(::RSpec.configuration.color_enabled?)

      private

      def passes?(actual, block, negated)
        sequences = block ? answering_with(block) : @sequences
        unless Proc === actual
          Mistake.raise(ArgumentError, "send_to watches a block, and this code has already run. " \
                                       "Write expect { ... }.to send_to(...), with braces.")
        end
        @attempt = Sending::Attempt.of(sequences, negated)
        @attempt.passes?(actual) { RaisedErrors.behind(actual) }
      end

      # In `to send_to(...).stubbed do ... end`, Ruby gives the block to `to`, which passes it here.
      def answering_with(block)
        *earlier, last = @sequences
        refuse_block unless last.last.stub&.bare?
        [*earlier, [*last[0...-1], last.last.answering_with(block)]]
      end
    end
  end
end
