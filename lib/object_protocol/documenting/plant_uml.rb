# frozen_string_literal: true

class ObjectProtocol
  module Documenting
    # PlantUML's syntax.
    class PlantUML < Diagram
      # Nearly all punctuation is markup somewhere in PlantUML. Round brackets and commas are not.
      MARKUP = /[!-~&&[^a-zA-Z0-9(),]]|\A | \z/

      private

      def escape(text) = text.gsub(MARKUP) { |character| format("<U+%04X>", character.ord) }

      def opening(title) = ["@startuml", *("title #{title}" unless title.nil? || title.empty?)]

      def closing = ["@enduml"]

      def participant(id, label) = %(participant "#{label}" as #{id})

      def outsider(id, label) = %(actor "#{label}" as #{id})

      def arrow(from, to, label) = "#{from} -> #{to} : #{label}"

      def reply(from, to, label) = "#{from} --> #{to} : #{label}"

      def forbidden(from, to, label) = "#{from} -[#red]>x #{to} : #{label}"

      def note(ids, label) = "note over #{ids} : #{label}"

      def frame_opening(kind, label)
        "#{%i[any_order region].include?(kind) ? :group : kind} #{label}"
      end

      def frame_divider(kind, label) = kind == :alt ? "else #{label}" : "else"
    end
  end
end
