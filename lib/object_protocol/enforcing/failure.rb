# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # What a test that has broken an enforced protocol fails with.
    class Failure
      MOST_LISTED = 10

      # `findings` are those that the todo file does not list. `is_whole` says that it lists none.
      def initialize(check, findings, is_whole)
        @check = check
        @findings = findings
        @is_whole = is_whole
      end

      # The account of the first fault may be of one in the todo file, so it is given only if none
      # is.
      def report(colour)
        heading = "This test broke an enforced protocol: #{@findings.first.title}"
        return [heading, *entries].join("\n") unless @is_whole
        return [heading, *account_of_kind, "", *entries].join("\n") if kinds?

        account = Reporting::Report.new(@check, colour:)
        return [heading, account.brief, "", *entries].join("\n") if brief?

        rest = if @findings.one?
                 [*@findings.first.notes,
                  *@findings.first.advice]
               else
                 ["", "Each cause:", *entries]
               end
        [heading, account, *rest].join("\n")
      end

      # The application's own lines that led to it.
      def backtrace
        return @findings.first.calls.map(&:to_s) if !@is_whole || kinds?

        (culprit&.trace || [@check.definition.location]).compact.map(&:to_s)
      end

      private

      # The account speaks of a library's messages, where a kind has words of its own.
      def kinds? = @check.definition.messages.any?(&:kind)

      def account_of_kind
        first = @findings.first
        ["  got  #{Text.clip(first.summary, 200)}", "       at #{Text.clean(first.place)}"]
      end

      # The reader of a rule's failure has mostly not written it, and has no use for its lines.
      def brief? = @check.definition.self_describing? || !@check.definition.origin.nil?

      def entries
        all = Findings::Entry.all_of(@findings)
        lines = all.first(MOST_LISTED).flat_map(&:lines)
        others = all.size - MOST_LISTED
        others.positive? ? [*lines, "  ... and #{Text.number(others)} more"] : lines
      end

      def culprit
        diagnosis = @check.diagnosis
        id = diagnosis.message_ids.first || diagnosis.last_message ||
             diagnosis.steps.filter_map(&:message).last
        @check.log.details(id) if id
      end
    end
  end
end
