# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # What a report for people says of one finding, under its rule's heading.
    class Entry
      # One for each cause. The block colours a piece of text, given its role.
      def self.all_of(findings, &)
        Causes.groups_of(findings).map do |group|
          is_loop = group.size > 1 || group.first.list
          is_loop ? LoopEntry.new(group, &) : new(group.first, &)
        end
      end

      # The one that speaks for it.
      attr_reader :finding

      def initialize(finding, &paint)
        @finding = finding
        @paint = paint || ->(_role, text) { text }
      end

      def findings = [finding]

      # The line to look at first, and its text or `nil`.
      def place = finding.place

      def source = finding.source

      # The other lines that it names.
      def related = [finding.via, finding.earlier].compact

      # Words that tell it from others, and that hold when its line moves.
      def identity = TodoEntry.of(finding).order

      def lines
        details = [*("#{place.line} | #{source}" if source), *body]
        ["  #{@paint.call(:place, Text.clean(heading))}", *details.map { "    #{Text.clean(_1)}" }]
      end

      def heading = with_method(place)

      # What it is and what to do, for a format that shows the place by itself.
      def sentences
        [happening, via, *finding.notes, finding.advice].compact.map { |text| Text.clean(text) }
      end

      private

      def body = [happening, via, *through, *finding.notes, finding.advice].compact

      def happening
        counts = "#{Text.times(finding.times)} in #{Text.count(finding.test_count, "test")}"
        example = finding.rerun || finding.tests.first
        "#{finding.summary}, #{counts}#{", such as: #{example}" if example}"
      end

      def via = ("via #{with_method(finding.via)}" if finding.via)

      def through = finding.through.map { |frame| "through #{frame}" }

      def with_method(frame) = frame.method ? "#{frame}, in #{frame.method}" : frame.to_s
    end
  end
end
