# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # Holds findings against the todo file, and remembers which lines each entry has covered.
    class Excuses
      def initialize(todo)
        @todo = todo
        @entries = todo.entries.group_by { |entry| [entry.plain_rule, entry.file_name] }
        @lines = Hash.new { |all, entry| all[entry] = {} }
        @owners = {}
      end

      # The findings in the same order, with those that it covers marked. Where an entry covers
      # fewer lines than there are, it takes the earliest.
      def mark(findings)
        marked = {}.compare_by_identity
        in_turn = findings.sort_by do |one|
          [one.former_rule ? 1 : 0, one.origin == "test" ? 1 : 0, one.via ? 0 : 1, one.place.line,
           one.value.to_s]
        end
        in_turn.each { |finding| marked[finding] = mark_one(finding) }
        findings.map { |finding| marked[finding] }
      end

      def lines_met_by(entry) = @lines.fetch(entry, {}).size

      # The entry that is for this finding, but covers no more lines.
      def full_entry_for(finding) = entries_for(finding, finding.rule).find(&:lines)

      # The entries of these rules that no finding has needed.
      def unmet_entries(rule_names)
        names = rule_names.map(&:downcase)
        @todo.entries.select { |entry| names.include?(entry.plain_rule) && !@lines.key?(entry) }
      end

      private

      def mark_one(finding)
        entry = claim(finding)
        return finding.todo? ? finding : finding.with(todo: true) if entry

        full = full_entry_for(finding)
        return finding.todo? ? finding.with(todo: false) : finding unless full

        note = "The todo file covers #{Text.count(full.lines, "such line")} here, and now there " \
               "are more. The new one may be an earlier line."
        finding.with(todo: false, notes: finding.notes | [note])
      end

      def claim(finding)
        line = TodoEntry.line_of(finding)
        candidates = entries_for(finding, finding.rule) + inherited_entries(finding)
        entry = candidates.find { |one| @lines.key?(one) && @lines[one].key?(line) } ||
                candidates.find { |one| one.lines.nil? || lines_met_by(one) < one.lines }
        return unless entry

        @lines[entry][line] = true
        @owners[entry] ||= finding.rule
        entry
      end

      # An entry with just the finding's own via comes first.
      def entries_for(finding, rule)
        near = @entries.fetch([rule.downcase, Paths.last_name(finding.place.path)], [])
        fitting = near.select { |entry| entry.fits?(finding, @todo.root) }
        fitting.partition { |entry| entry.via.nil? == finding.via.nil? }.flatten(1)
      end

      # In format 1, several protocols could share a name. Such an entry serves one of them.
      def inherited_entries(finding)
        return [] unless finding.former_rule

        entries_for(finding, finding.former_rule).select do |entry|
          entry.lines.nil? && [nil, finding.rule].include?(@owners[entry])
        end
      end
    end
  end
end
