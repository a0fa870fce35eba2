# frozen_string_literal: true

class ObjectProtocol
  module Reporting
    # What follows the listings: the diagnosis of a failure, or the messages behind a pass.
    class Explanation
      WIDTH = 200
      LABEL_WIDTH = 13
      SHOWN = 8

      def initialize(check, diagnosis, palette)
        @check = check
        @diagnosis = diagnosis
        @palette = palette
        @log = check.log
        @expectations = check.definition.messages
        @lines = Lines.new(@log.cast, WIDTH)
      end

      def lines
        return satisfying unless @diagnosis
        return [] if obvious?

        failed = @diagnosis.expectation && @expectations[@diagnosis.expectation]
        nearest = @diagnosis.message_ids.map { |id| @log.details(id) }
        headline = Headline.new(@diagnosis, failed, nearest.first, @log)
        rows = [expected(failed, headline), nearest.map { |sent| got(sent, failed) }, errors, awaited, progress]
        [headline.to_s, *rows.flatten]
      end

      private

      def obvious?
        @expectations.size == 1 && @diagnosis.kind == :missing && @diagnosis.progress.nil? && @check.errors.empty?
      end

      def satisfying
        taken = @check.taken
        return ["No message was needed to satisfy it, and none was sent that it forbids."] if taken.empty?

        entries = taken.first(SHOWN).flat_map { |id| message("", @log.details(id), :unexpected, 2) }
        entries << "  ... and #{Text.number(taken.size - SHOWN)} more" if taken.size > SHOWN
        ["These messages satisfied it:", *entries]
      end

      def expected(failed, headline)
        return [] unless failed

        related = @diagnosis.related ? expectation(headline.related_label, @expectations[@diagnosis.related], nil) : []
        expectation("expected", failed, :missing) + related
      end

      def got(sent, failed)
        differences = Difference.new(@check, failed, sent).of(@diagnosis.kind)
        message("got", sent, :unexpected) + differences.map { |text| row("", Text.clip(text, 2 * WIDTH)) }
      end

      def errors
        @check.errors.sort_by { |id, _, _| id == @diagnosis.expectation ? -1 : id }.first(2).flat_map do |id, _, error|
          text = "comparing raised #{Difference.describe(error, @lines)}, which counts as a mismatch"
          [row("error", Text.clip(text, 2 * WIDTH)), place(@expectations[id].location)]
        end
      end

      def awaited
        others = @diagnosis.also_awaited
        rows = others.first(2).zip(["also awaited", ""]).map { |id, label| row(label, show(@expectations[id])) }
        others.size > 2 ? rows << row("", "... and #{Text.number(others.size - 2)} more") : rows
      end

      def progress
        total = @expectations.count { |expectation| expectation.form == :sends }
        return [] if total <= 1

        summary = "#{Text.number(@diagnosis.met)} of #{Text.count(total, "expectation")} met"
        return [row("progress", summary)] unless @diagnosis.progress

        last = @expectations[@diagnosis.progress.first]
        [row("progress", "#{summary}; it got as far as"), row("", @palette.paint(:met, show(last)))]
      end

      def expectation(label, node, role) = [row(label, @palette.paint(role, show(node))), place(node.location)]

      def message(label, sent, role, indent = nil)
        line = @palette.paint(role, Text.clip(@lines.message(sent), WIDTH))
        site = sent.path && at(sent.path, sent.line)
        indent ? ["  #{line}", *(site && "    #{site}")] : [row(label, line), *(site && row("", site))]
      end

      def show(node) = Text.clip(@lines.expectation(node), WIDTH)

      def place(location) = row("", at(location.path, location.lineno))

      def at(path, line) = "at #{@palette.paint(:location, Text.location(path, line))}"

      def row(label, text) = "  #{label.ljust(LABEL_WIDTH)}#{text}"
    end
  end
end
