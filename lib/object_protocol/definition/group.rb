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

      # Why the finished group can mean nothing, if so.
      def problem
        if form == :one_of && expectations.all? { |member| member.form == :never_sends }
          "one_of is empty, so nothing could satisfy it. Give it at least one member."
        elsif skippable? && (forms - %i[never_sends]).uniq == %i[doesnt_send]
          "#{heading} may be skipped, so a doesnt_send alone in it forbids nothing. Move the doesnt_send out."
        end
      end

      def to_rspec_matcher_failure_message_lines = Reporting::Lines.listing(self)

      def inspect = "#<#{heading}: #{Reporting::Text.count(expectations.size, "expectation")}>"

      # Freezes the group, and returns it as the extension reads it.
      def compile(messages)
        [form, freeze.expectations.freeze.map { |member| member.compile(messages) }, count&.to_a]
      end

      protected

      def forms = expectations.flat_map { |member| Group === member ? member.forms : member.form }

      private

      def skippable? = form == :optionally || count&.min&.zero?
    end
  end
end
