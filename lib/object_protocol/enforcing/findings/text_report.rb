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
        entries = Entry.all_of(@results.new_findings, &method(:paint))
        by_heading = entries.group_by { |entry| [entry.origin, heading_of(entry.finding)] }
        by_heading.flat_map do |(_, heading), some|
          [paint(:title, Text.clean(heading)), *some.flat_map { |entry| [*entry.lines, ""] }]
        end
      end

      private

      def heading_of(finding)
        level = @results.level_of(finding)
        level == "error" ? finding.title : "#{finding.title} (#{level}s)"
      end

      def paint(role, text) = @colour ? "\e[#{CODES.fetch(role)}m#{text}\e[0m" : text
    end
  end
end
