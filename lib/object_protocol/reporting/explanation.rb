# frozen_string_literal: true

class ObjectProtocol
  module Reporting
    # What follows the listings: the diagnosis of a failure, or the messages behind a pass.
    class Explanation
      SHOWN = 8
      FRAMES = 5

      def initialize(check, diagnosis, palette)
        @check = check
        @diagnosis = diagnosis
        @log = check.log
        @expectations = check.definition.messages
        @rows = Rows.new(@log.cast, palette)
      end

      def lines
        return satisfying unless @diagnosis
        return [] if obvious?

        clauses = Clauses.new(@check, @diagnosis, @rows).lines
        [headline.to_s, *[expected, got, clauses, faults, awaited, progress].flatten]
      end

      # Only what the program did, and nothing of how the protocol is written.
      def events = [headline.to_s, *got, *Clauses.new(@check, @diagnosis, @rows).calls]

      private

      def failed = @diagnosis.expectation && @expectations[@diagnosis.expectation]

      def nearest = @nearest ||= @diagnosis.message_ids.map { |id| @log.details(id) }

      def headline = @headline ||= Headline.new(@diagnosis, failed, nearest.first, @log)

      def obvious?
        @expectations.one? && @diagnosis.kind == :missing && @diagnosis.last_message.nil? &&
          @diagnosis.steps.empty? &&
          @check.faults.empty?
      end

      def satisfying
        taken = @check.native.taken
        if taken.empty?
          return ["No message was needed to satisfy it, and none was sent that it forbids."]
        end

        entries = taken.first(SHOWN).map { |id| @log.details(id) }.flat_map do |sent|
          ["  #{@rows.sent(sent, :unexpected)}", *("    #{@rows.at(sent.place)}" if sent.place)]
        end
        entries << "  ... and #{Text.number(taken.size - SHOWN)} more" if taken.size > SHOWN
        ["These messages satisfied it:", *entries]
      end

      def expected
        return [] unless failed

        rows = @rows.expectation("expected", failed, :missing)
        return rows unless @diagnosis.related

        rows + @rows.expectation(headline.related_label, @expectations[@diagnosis.related])
      end

      def got
        frames = %i[forbidden unlisted].include?(@diagnosis.kind) ? FRAMES : 1
        nearest.flat_map do |sent|
          differences = Difference.new(@check, failed, sent).of(@diagnosis.kind)
          @rows.message("got", sent, :unexpected, frames:) +
            differences.map { |text| @rows.remark(text) }
        end
      end

      def faults
        shown = @check.faults.min_by(2) do |fault|
          fault.expectation == @diagnosis.expectation ? -1 : fault.expectation
        end
        shown.map do |fault|
          text = "comparing raised #{Reflection.describe(fault.error)}, which counts as a mismatch"
          [@rows.remark(text, "error"), @rows.place(@expectations[fault.expectation].location)]
        end
      end

      def awaited
        others = @diagnosis.also_awaited
        sources = others.first(2).map { |id| @rows.source(@expectations[id]) }
        rows = sources.zip(["also awaited", ""]).map { |source, label| @rows.row(label, source) }
        if others.size > 2
          rows << @rows.row("", "... and #{Text.number(others.size - 2)} more")
        else
          rows
        end
      end

      def required_count
        clause = @diagnosis.steps.last&.clause
        demands = @check.definition.demands.select { |demand| demand.clause.equal?(clause) }
        expectations = demands.map(&:expectation) - [clause&.call, clause&.up_to]
        expectations.count { |expectation| expectation.form == :sends }
      end

      def progress
        total = required_count
        return [] if total <= 1 || @diagnosis.kind == :clause_count

        summary = "#{Text.number(@diagnosis.met)} of #{Text.count(total, "expectation")} met"
        return [@rows.row("progress", summary)] unless @diagnosis.last_expectation

        last = @rows.source(@expectations[@diagnosis.last_expectation], :met)
        [@rows.row("progress", "#{summary}; it got as far as"), @rows.row("", last)]
      end
    end
  end
end
