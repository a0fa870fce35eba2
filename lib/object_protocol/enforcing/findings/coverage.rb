# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # The lines that one todo entry has covered, and the room that it has left.
    class Coverage
      def initialize(entry, sources)
        @entry = entry
        @sources = sources
        @by_line = {}
        @listed = entry.code.to_a.tally
        @met = Hash.new(0)
        @awaited = nil
      end

      # One for each line.
      def findings = @by_line.values

      def size = @by_line.size

      def lists?(code) = @listed.key?(code)

      def room? = @entry.lines.nil? || size < @entry.lines

      # A line whose code the entry lacks can take only the room of one that has been edited. But an
      # association is loaded by whichever line reads it first, so there any room will do.
      def room_for?(finding)
        code = TodoEntry.code_of(finding.source)
        return room? if @entry.code.nil? || @entry.lines.nil? || code.nil?
        return true if unmet(code).positive?

        finding.association ? room? : size + awaited < @entry.lines
      end

      # An entry for any number of lines moves as a whole, or it would cover all that came later.
      def may_follow?(finding)
        _, first = @by_line.first
        return true if @entry.lines || first.nil?

        met, moved = [first, finding].map { |one| TodoEntry.of(one) }
        met.place == moved.place && met.via == moved.via
      end

      def add(finding)
        line = TodoEntry.line_of(finding)
        return if @by_line.key?(line)

        @by_line[line] = finding
        code = TodoEntry.code_of(finding.source)
        @awaited -= 1 if @awaited && unmet(code).positive? && still_there?(code)
        @met[code] += 1
      end

      private

      def unmet(code) = [@listed.fetch(code, 0) - @met[code], 0].max

      def still_there?(code) = @sources.count(*@entry.place, code).positive?

      # How many of its lines are still in their method, and have not been met yet.
      def awaited
        @awaited ||= @listed.each_key.sum { |code| still_there?(code) ? unmet(code) : 0 }
      end
    end
  end
end
