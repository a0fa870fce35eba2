# frozen_string_literal: true

class ObjectProtocol
  module Reporting
    # The labelled lines of an explanation.
    class Rows
      WIDTH = 200
      LABEL_WIDTH = 13

      def initialize(cast, palette)
        @palette = palette
        @lines = Printing::Lines.new(cast, WIDTH)
      end

      def row(label, text) = "  #{label.ljust(LABEL_WIDTH)}#{text}"

      def remark(text, label = "") = row(label, Text.clip(text, 2 * WIDTH))

      def source(node, role = nil)
        @palette.paint(role, Text.clip(@lines.expectation(node), WIDTH))
      end

      def expectation(label, node, role = nil)
        [row(label, source(node, role)), place(node.location)]
      end

      def sent(message, role) = @palette.paint(role, Text.clip(@lines.message(message), WIDTH))

      # With up to `frames` of its call sites.
      def message(label, message, role = nil, frames: 1)
        sites = message.trace.first(frames).map.with_index do |site, index|
          place(site, index.zero? ? "at" : "from")
        end
        [row(label, sent(message, role)), *sites]
      end

      def place(location, word = "at") = row("", at(location, word))

      def at(place, word = "at")
        "#{word} #{@palette.paint(:location, Text.location(place.path, place.lineno))}"
      end

      def value(object) = @lines.value(object)
    end
  end
end
