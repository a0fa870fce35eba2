# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # `in_order`, `in_any_order`, `in_parallel`, `one_of`, `optionally` or `repeatedly`.
    # `no_other_messages` is kept as a group without members, so that it is listed in its turn.
    class Group
      UNORDERED = %i[in_any_order in_parallel one_of].freeze

      attr_reader :form, :members, :count, :location

      def initialize(form, members, count, location)
        @form = form
        @members = members
        @count = count
        @location = location
        freeze
      end

      def expectations = members || []

      def message? = false

      def clause? = false

      # Only a {Clause} has these.
      def call = nil
      def variable = nil
      def up_to = nil
      def before_dropping = nil
      def before_exit = nil
      def followed = nil

      def skippable? = count&.min&.zero? || false

      # Why it can mean nothing, if so.
      def problem
        if form == :one_of && members.all? { |member| member.form == :never_sends }
          "one_of is empty, so nothing could satisfy it. Give it at least one member."
        elsif skippable? && (forms - %i[never_sends]).uniq == %i[doesnt_send]
          "#{heading} may be skipped, so a doesnt_send alone in it forbids nothing. Move the " \
            "doesnt_send out."
        end
      end

      # Of the message expectations in it, but not in their `during`.
      def forms = expectations.flat_map { |member| member.message? ? member.form : member.forms }

      def heading = Quiet.run { Printing::Lines.new(nil, 120).expectation(self) }

      def to_rspec_matcher_failure_message_lines = Printing::Bracketed.listing(self)

      def inspect = "#<#{heading}: #{Text.count(expectations.size, "expectation")}>"
    end
  end
end
