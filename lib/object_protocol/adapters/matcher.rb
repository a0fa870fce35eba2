# frozen_string_literal: true

class ObjectProtocol
  # What ties the gem to a test framework. Each adapter is loaded by a `require` of its own.
  module Adapters
    # What the RSpec matchers share. Each sets `@result` when it matches.
    class Matcher
      include ::RSpec::Matchers::Composable

      def failure_message = @result.report(colour: ::RSpec.configuration.color_enabled?)

      def failure_message_when_negated = failure_message

      def supports_block_expectations? = false

      def inspect = "#<#{description}>"
    end
  end
end
