# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # The new findings under their rules, for a person to read.
    class TextReport
      CODES = { title: 1, place: 36, warning: 33 }.freeze

      def initialize(results, colour: false, **)
        @results = results
        @colour = colour
      end

      def to_s
        notes = @results.gaps.map { |gap| "These results are partial: #{gap}" } + @results.obstacles
        notes = notes.map { |note| paint(:warning, Text.clean(note)) }
        remarks = @results.remarks.map { |remark| Text.clean(remark) }
        "#{[*sections, *notes, *remarks, @results.totals].join("\n")}\n"
      end

      # The project's findings come before any dependency's, so a rule may have two sections.
      def sections
        by_heading = @results.new_findings.group_by { |finding| [finding.origin, finding.title] }
        by_heading.flat_map do |(_, title), findings|
          entries = findings.flat_map { |finding| [*Entry.new(finding, &method(:paint)).lines, ""] }
          [paint(:title, Text.clean(title)), *entries]
        end
      end

      private

      def paint(role, text) = @colour ? "\e[#{CODES.fetch(role)}m#{text}\e[0m" : text
    end
  end
end
