# frozen_string_literal: true

class ObjectProtocol
  module Reporting
    # The two lists that a report begins with: the expectations, and the messages that a person
    # needs.
    class Listing
      LINES = 30
      BYTES = 2_400
      EMPTY = "<empty execution>"
      TO_THEMSELVES = "that objects sent to themselves"

      # `notation` is {Printing::Lines}, or its bracketed kind.
      def initialize(check, diagnosis = check.diagnosis, palette = Palette.for(false),
                     notation = Printing::Bracketed)
        @check = check
        @log = check.log
        @diagnosis = diagnosis
        @palette = palette
        @notation = notation
      end

      def expectations
        outline = Printing::Lines.outline(@check.definition.expectations - other_clauses)
        failed = failed_node
        focus = outline.index { |_, node| node.equal?(failed) } || 0
        listed = window(outline, focus, "line") do |(depth, node), lines, width|
          line = Text.clip(("  " * [depth, 12].min) + lines.expectation(node), width)
          node.equal?(failed) ? @palette.paint(:missing, line) : line
        end
        listed + omitted(other_clauses.size, "other rule")
      end

      # For a broken clause, those of the value or call that broke it.
      def messages
        return message_lines(of_clause) if of_clause.any?

        ids = @log.ids(from_participant: true, to_itself: false, housekeeping: false,
                       or_names: names)
        ids.concat(marked.reject { |id| ids.bsearch { |other| id <=> other } }).sort!
        lines = message_lines(ids) + left_out(ids)
        (lines.empty? ? [EMPTY] : lines) + not_kept
      end

      # As version 0.2 listed them: all that participants sent.
      def bracketed_messages
        ids = @log.ids(from_participant: true)
        ids.empty? ? [EMPTY] : Quiet.run { message_lines(ids) } + not_kept
      end

      private

      def failed_node
        if @diagnosis&.expectation
          @check.definition.messages[@diagnosis.expectation]
        else
          @diagnosis&.steps&.last&.clause
        end
      end

      # Beside the one that was broken, if one was.
      def other_clauses
        broken = @diagnosis&.steps&.first&.clause
        broken ? @check.definition.expectations.grep(Definition::Clause) - [broken] : []
      end

      def marked = @diagnosis&.message_ids || []

      def names = @check.definition.message_names

      def of_clause
        return [] if @diagnosis.nil? || @diagnosis.steps.empty?

        step = @diagnosis.steps.last
        @of_clause ||= ([*(step.message if step.clause.call)] | @diagnosis.slice_ids | marked).sort
      end

      # What the check did not keep, since it could not affect the verdict.
      def not_kept
        lines = @log.narrowed_names.map do |name|
          "... not watched: the methods that #{name} has from libraries, unless the protocol " \
            "names them"
        end
        count = @log.native.left_out
        return lines if count.zero?

        amount = Text.count(count, "more message")
        amount = "at least #{amount}" unless @log.native.counted_all?
        ["... and #{amount} that the protocol does not name", *lines]
      end

      def left_out(listed)
        unnamed = @log.ids(to_itself: true, housekeeping: false, except_names: names)
        to_itself = (unnamed - marked).size
        return [] if listed.any? && to_itself.zero?
        return ["... and #{Text.count(to_itself, "message")} #{TO_THEMSELVES}"] if listed.any?

        others = @log.ids(to_itself: false, housekeeping: false).size
        counts = { TO_THEMSELVES => to_itself, "from outsiders" => others }
        counts = { "of housekeeping" => @log.ids.size } if counts.values.sum.zero?
        parts = counts.filter_map do |words, count|
          "#{Text.count(count, "message")} #{words}" if count.positive?
        end
        parts.empty? ? [] : ["<only #{parts.join(", and ")}>"]
      end

      def message_lines(ids)
        focus = marked.first ||
                (@diagnosis ? @diagnosis.last_message : @check.native.taken.first) || 0
        position = ids.bsearch_index { |id| id >= focus } || ids.size
        window(ids, position, "message") do |id, lines, width|
          line = Text.clip(lines.message(@log.details(id)), width)
          marked.include?(id) ? @palette.paint(:unexpected, line) : line
        end
      end

      # The stretch around the item that matters, and how much is left out on either side.
      def window(items, focus, noun)
        size = [items.size, LINES].min
        first = (focus - (size / 2)).clamp(0, items.size - size)
        lines = fit(items[first, size]) do |item, width|
          yield item, @notation.new(@log.cast, width), width
        end
        [*omitted(first, "earlier #{noun}"), *lines,
         *omitted(items.size - first - size, "later #{noun}")]
      end

      # Long lines share what the short ones leave.
      def fit(items)
        lines = items.map { |item| yield item, BYTES }
        width = fair_width(lines.map(&:bytesize))
        items.zip(lines).map { |item, line| line.bytesize > width ? yield(item, width) : line }
      end

      def fair_width(sizes)
        too_wide = (1..BYTES).bsearch { |width| sizes.sum { |size| [size, width].min } > BYTES }
        [too_wide || BYTES, 400].min
      end

      def omitted(count, noun) = count.zero? ? [] : ["... #{Text.count(count, noun)}"]
    end
  end
end
