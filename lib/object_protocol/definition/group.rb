# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # `in_order`, `in_any_order`, `in_parallel`, `one_of`, `optionally` or `repeatedly`.
    # `no_other_messages` is kept as a group with no members, so that it is listed in its turn.
    class Group
      UNORDERED = %i[in_any_order in_parallel one_of].freeze

      attr_reader :form, :expectations, :count

      def initialize(form, count = nil)
        @form = form
        @count = count
        @expectations = []
      end

      def heading = form == :repeatedly ? "repeatedly#{count.to_rounds}" : form.to_s

      def to_rspec_matcher_failure_message_lines = Reporting::Lines.listing(self)

      def inspect = "#<#{heading}: #{Reporting::Text.count(expectations.size, "expectation")}>"

      # Freezes the group, and returns it as the extension reads it.
      def compile(messages)
        [form, freeze.expectations.freeze.map { |member| member.compile(messages) }, count&.to_a]
      end
    end
  end
end
