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
        return @findings.first.calls.map(&:to_s) unless @is_whole

        (culprit&.trace || [@check.definition.location]).compact.map(&:to_s)
      end

      private

      # The reader has not written a ready-made rule, and its lines would tell them nothing.
      def brief?
        definition = @check.definition
        definition.self_describing? || Project.current.own_file?(definition.location&.path.to_s)
      end

      def entries
        lines = @findings.first(MOST_LISTED).flat_map { |one| Findings::Entry.new(one).lines }
        others = @findings.size - MOST_LISTED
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
