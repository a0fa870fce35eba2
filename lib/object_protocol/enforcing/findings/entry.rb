# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # What a report for people says of one finding, under its rule's heading.
    class Entry
      MOST_CALLERS = 5

      # One for each cause. The block colours a piece of text, given its role.
      def self.all_of(findings, &)
        Causes.groups_of(findings).map do |group|
          is_loop = (group.size > 1 && group.first.cause) || group.first.list
          is_loop ? LoopEntry.new(group, &) : new(*group, &)
        end
      end

      # The one that speaks for it.
      attr_reader :finding

      # The others are of the same line, by way of other callers.
      def initialize(finding, *others, &paint)
        @finding = finding
        @of_line = [finding, *others]
        @paint = paint || ->(_role, text) { text }
      end

      def findings = @of_line

      # The line to look at first, and its text or `nil`.
      def place = finding.place

      def source = finding.source

      # Whose line its place is.
      def origin = finding.origin

      # The other lines that it names.
      def related = [*callers.first(MOST_CALLERS), finding.earlier].compact

      # Words that tell it from others, and that hold when its line moves.
      def identity
        is_of_line = finding.for_any_caller && !finding.cause
        TodoEntry.of(is_of_line ? finding.with(via: nil) : finding).order
      end

      def lines
        details = [*("#{place.line} | #{source}" if source), *body]
        ["  #{@paint.call(:place, Text.clean(heading))}", *details.map { "    #{Text.clean(_1)}" }]
      end

      def heading = with_method(place)

      # What it is and what to do, for a format that shows the place by itself.
      def sentences
        [happening, *vias, *notes, finding.advice].compact.map { |text| Text.clean(text) }
      end

      private

      def body = [happening, *vias, *through, *notes, finding.advice].compact

      def happening
        counts = "#{Text.times(@of_line.sum(&:times))} in #{tests}"
        example = finding.rerun || finding.tests.first
        "#{finding.summary}, #{counts}#{", such as: #{example}" if example}"
      end

      # One test may go through several callers, and a finding names only a few of its tests.
      def tests
        return Text.count(finding.test_count, "test") if @of_line.one?

        named = @of_line.flat_map(&:tests).uniq
        count = [named.size, *@of_line.map(&:test_count)].max
        is_exact = @of_line.all? { |one| one.tests.size == one.test_count }
        "#{"at least " unless is_exact}#{Text.count(count, "test")}"
      end

      def callers = @of_line.filter_map(&:via).uniq

      def vias
        lines = callers.first(MOST_CALLERS).map { |frame| "via #{with_method(frame)}" }
        rest = callers.size - MOST_CALLERS
        rest.positive? ? [*lines, "and #{Text.count(rest, "more caller")}"] : lines
      end

      def notes = @of_line.flat_map(&:notes).uniq

      def through = finding.through.map { |frame| "through #{frame}" }

      def with_method(frame) = frame.method ? "#{frame}, in #{frame.method}" : frame.to_s
    end
  end
end
