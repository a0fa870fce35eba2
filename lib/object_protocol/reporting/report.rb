# frozen_string_literal: true

class ObjectProtocol
  module Reporting
    # The text of a failure: the two listings, then why. It stays under 100 lines and 10 KB.
    class Report
      LISTING_LINES = 30
      LISTING_BYTES = 2_400
      EXPLANATION_LINES = 32
      EXPLANATION_BYTES = 4_400

      def initialize(check, colour: false)
        @check = check
        @log = check.log
        @palette = Palette.for(colour)
        @diagnosis = check.diagnosis
      end

      # For a check that passed, this is the failure of `not_to`.
      def to_s
        Native.quietly do
          listings = ["expected", *indent(expectation_lines), "#{"not " if @check.satisfied?}to be satisfied by"]
          [*listings, *indent(message_lines), *explanation].join("\n")
        end
      end

      def message_lines
        ids = @log.ids
        return ["<empty execution>"] if ids.empty?

        shown = @diagnosis&.message_ids || []
        focus = shown.first || stopping_point
        window(ids, ids.bsearch_index { |id| id >= focus } || ids.size, "message") do |id, lines, width|
          line = Text.clip(lines.message(@log.details(id)), width)
          shown.include?(id) ? @palette.paint(:unexpected, line) : line
        end
      end

      private

      def indent(lines) = lines.map { |line| "  #{line}" }

      def stopping_point = @diagnosis ? @diagnosis.progress&.last || 0 : @check.taken.first || 0

      def expectation_lines
        outline = Lines.new(nil, 0).outline(@check.definition.expectations)
        failed = @diagnosis&.expectation&.then { |id| @check.definition.messages[id] }
        window(outline, outline.index { |_, node| node.equal?(failed) } || 0, "line") do |(depth, node), lines, width|
          line = Text.clip(("  " * [depth, 12].min) + lines.expectation(node), width)
          node.equal?(failed) ? @palette.paint(:missing, line) : line
        end
      end

      # The stretch around the item that matters, and how much is left out on either side.
      def window(items, focus, noun)
        size = [items.size, LISTING_LINES].min
        first = (focus - (size / 2)).clamp(0, items.size - size)
        lines = fit(items[first, size]) { |item, width| yield item, Lines.new(@log.cast, width), width }
        [*omitted(first, "earlier #{noun}"), *lines, *omitted(items.size - first - size, "later #{noun}")]
      end

      # Long lines share what the short ones leave.
      def fit(items)
        lines = items.map { |item| yield item, LISTING_BYTES }
        width = fair_width(lines.map(&:bytesize))
        items.zip(lines).map { |item, line| line.bytesize > width ? yield(item, width) : line }
      end

      def fair_width(sizes)
        too_wide = (1..LISTING_BYTES).bsearch { |width| sizes.sum { |size| [size, width].min } > LISTING_BYTES }
        [too_wide || LISTING_BYTES, 400].min
      end

      def omitted(count, noun) = count.zero? ? [] : ["... #{Text.count(count, noun)}"]

      def explanation
        lines = Explanation.new(@check, @diagnosis, @palette).lines.first(EXPLANATION_LINES)
        room = EXPLANATION_BYTES
        lines.empty? ? [] : ["", *lines.take_while { |line| (room -= line.bytesize + 1).positive? }]
      end
    end
  end
end
