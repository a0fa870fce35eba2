# frozen_string_literal: true

class ObjectProtocol
  module Documenting
    # Mermaid's syntax.
    class Mermaid < Diagram
      private

      # A space at either end would be trimmed, and a label of nothing else would be no label.
      def escape(text) = text.gsub(/[#;<>&%$:`]|\A | \z/) { |character| "##{character.ord};" }

      def opening(title)
        ["sequenceDiagram", *("title #{title}" unless title.nil? || title.empty?)]
      end

      def closing = []

      def participant(id, label) = "participant #{id} as #{label}"

      def outsider(id, label) = "actor #{id} as #{label}"

      def arrow(from, to, label) = "#{from}->>#{to}: #{label}"

      def reply(from, to, label) = "#{from}-->>#{to}: #{label}"

      def forbidden(from, to, label) = "#{from}-x#{to}: #{label}"

      def note(ids, label) = "Note over #{ids}: #{label}"

      def frame_opening(kind, label)
        "#{{ any_order: :par, region: :critical }.fetch(kind, kind)} #{label}"
      end

      def frame_divider(kind, label) = kind == :alt ? "else #{label}" : "and"
    end
  end
end
