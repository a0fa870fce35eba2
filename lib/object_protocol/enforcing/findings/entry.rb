# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # The lines that a report has for one finding, under its rule's heading.
    class Entry
      # The block colours a piece of text, given its role.
      def initialize(finding, &paint)
        @finding = finding
        @paint = paint || ->(_role, text) { text }
      end

      def lines
        source = "#{@finding.place.line} | #{@finding.source}" if @finding.source
        details = [source, happening, via, *through, *@finding.notes, @finding.advice].compact
        ["  #{@paint.call(:place, Text.clean(heading))}", *details.map { "    #{Text.clean(_1)}" }]
      end

      def heading = with_method(@finding.place)

      def happening
        counts = "#{Text.times(@finding.times)} in #{Text.count(@finding.test_count, "test")}"
        example = @finding.rerun || @finding.tests.first
        "#{@finding.summary}, #{counts}#{", such as: #{example}" if example}"
      end

      # What it is and what to do, for a format that shows the place by itself.
      def sentences = [happening, via, *@finding.notes, @finding.advice].compact.map do
        Text.clean(_1)
      end

      def via = ("via #{with_method(@finding.via)}" if @finding.via)

      def through = @finding.through.map { |frame| "through #{frame}" }

      private

      def with_method(frame) = frame.method ? "#{frame}, in #{frame.method}" : frame.to_s
    end
  end
end
