# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # What the two RSpec matchers share. Each sets `@check` when it matches.
    class Matcher
      include ::RSpec::Matchers::Composable

      def failure_message = Reporting::Report.new(@check, colour: ::RSpec.configuration.color_enabled?).to_s

      def failure_message_when_negated = failure_message

      def supports_block_expectations? = false

      def inspect = "#<#{description}>"
    end
  end
end
