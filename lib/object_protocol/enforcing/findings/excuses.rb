# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # Holds findings against the todo file, and remembers which lines each entry has covered.
    class Excuses
      def initialize(todo)
        @todo = todo
        @shelves = Shelves.new(todo)
        @lines = {}.compare_by_identity
        @owners = {}.compare_by_identity
        @met_exactly = {}.compare_by_identity
        @places = {}
      end

      # The findings in the same order, with those that it covers marked. Where an entry covers
      # fewer lines than there are, it takes the earliest.
      def mark(findings)
        in_turn = findings.sort_by do |one|
          [one.origin == "test" ? 1 : 0, one.place.line, one.value.to_s]
        end
        # A finding with no via fits more entries, so the others choose first.
        left = in_turn.partition(&:via).flat_map { |some| left_after_claims(some) }
        left.reject! { |finding| claim_inherited(finding) }
        fresh = {}.compare_by_identity
        left.each { |finding| fresh[finding] = true }
        findings.map { |finding| fresh.key?(finding) ? as_new(finding) : as_todo(finding) }
      end

      def lines_met_by(entry) = @lines.key?(entry) ? @lines[entry].size : 0

      # The entries that are for this finding alone, as an update or a person has written them.
      def entries_to_grow(finding)
        own = @shelves.own(finding)
        return own.entries if own

        full = full_entry_for(finding)
        return [] if full&.lines.nil? || @met_exactly.key?(full)

        full.subject == finding.subject && full.via.nil? == finding.via.nil? ? [full] : []
      end

      # The entries of these rules that no finding has needed.
      def unmet_entries(rule_names)
        names = rule_names.map { |name| Text.clean(name).downcase }
        @todo.entries.select do |entry|
          !@lines.key?(entry) && entry.rule_names.any? { names.include?(Text.clean(_1).downcase) }
        end
      end

      private

      def as_todo(finding) = finding.todo? ? finding : finding.with(todo: true)

      def as_new(finding)
        full = full_entry_for(finding)
        return finding.todo? ? finding.with(todo: false) : finding unless full

        note = "The todo file covers #{Text.count(full.lines, "such line")} here, and now there " \
               "are more. The new one may be an earlier line."
        finding.with(todo: false, notes: finding.notes | [note])
      end

      # For a finding that no entry had room for.
      def full_entry_for(finding) = fitting(finding).first&.entries&.first

      def fitting(finding) = @shelves.fitting(finding, finding.rule)

      # Each finding takes its own entry before any takes another's, so what an update has written
      # is always enough. A finding on a line that is covered already needs no room, and goes last.
      def left_after_claims(findings)
        covered, others = findings.partition { |finding| covered_already?(finding) }
        [others, covered].flat_map do |some|
          left = some.reject { |finding| claim_own(finding) }
          left.reject { |finding| claim(finding, fitting(finding)) }
        end
      end

      def covered_already?(finding)
        finding.via.nil? && @places.key?(finding.place.to_s) && holder_of(finding, fitting(finding))
      end

      def claim_own(finding)
        entry = claim(finding, [@shelves.own(finding)].compact)
        @met_exactly[entry] = true if entry
        entry
      end

      # Returns the entry that now covers the finding, or `nil`.
      def claim(finding, shelves)
        entry = holder_of(finding, shelves) || first_on(shelves, :room) { |one| room_in?(one) }
        take(entry, finding) if entry
        entry
      end

      # In format 1, several protocols could share a name. Such an entry serves one of them.
      def claim_inherited(finding)
        return unless finding.former_rule

        entry = first_on(@shelves.fitting(finding, finding.former_rule), finding.rule) do |one|
          one.lines.nil? && [nil, finding.rule].include?(@owners[one])
        end
        take(entry, finding) if entry
        entry
      end

      def holder_of(finding, shelves)
        line = TodoEntry.line_of(finding)
        shelves.filter_map { |shelf| shelf.by_line[line] }.first
      end

      def first_on(shelves, purpose, &accepts)
        shelves.filter_map { |shelf| shelf.first_for(purpose, &accepts) }.first
      end

      def room_in?(entry) = entry.lines.nil? || lines_met_by(entry) < entry.lines

      def take(entry, finding)
        line = TodoEntry.line_of(finding)
        (@lines[entry] ||= {})[line] = true
        @places[finding.place.to_s] = true
        @owners[entry] ||= finding.rule
        @shelves.note_line(entry, line)
      end
    end
  end
end
