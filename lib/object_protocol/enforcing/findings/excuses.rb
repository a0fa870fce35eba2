# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # Holds findings against the todo file, and remembers which lines each entry has covered.
    class Excuses
      # From each entry to the findings that it covers only since their line or caller has moved.
      attr_reader :followed

      def initialize(todo)
        @todo = todo
        @shelves = Shelves.new(todo)
        @moves = Moves.new(todo)
        @coverages = {}.compare_by_identity
        @owners = {}.compare_by_identity
        @met_exactly = {}.compare_by_identity
        @followed = {}.compare_by_identity
        @moved_lines = {}
        @places = {}
      end

      # The findings in the same order, with those that it covers marked. Where an entry covers
      # fewer lines than there are, it takes those whose code it has, and then the earliest. A note
      # needs no entry, but keeps one from being stale.
      def mark(findings)
        left = in_turn(findings).partition { |one| listed?(one) }.flat_map do |alike|
          # A finding with no via fits more entries, so the others choose first.
          alike.partition(&:via).flat_map { |some| left_after_claims(some) }
        end
        left.reject! { |finding| claim_inherited(finding) }
        # Where a line has been both moved and copied, the one that has kept its file or its method
        # is taken for the original.
        left.reject! { |one| claim_of_other_caller(one) || claim_moved(one, near: true) }
        left.reject! { |finding| claim_moved(finding, near: false) }
        fresh = {}.compare_by_identity
        left.each { |finding| fresh[finding] = true }
        findings.map { |finding| fresh.key?(finding) ? as_new(finding) : as_todo(finding) }
      end

      # One finding for each line that the entry has covered.
      def findings_met_by(entry) = coverage_of(entry).findings

      def code_met_by(entry) = findings_met_by(entry).filter_map { TodoEntry.code_of(_1.source) }

      def lines_met_by(entry) = coverage_of(entry).size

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
          lines_met_by(entry).zero? &&
            entry.rule_names.any? { names.include?(Text.clean(_1).downcase) }
        end
      end

      private

      def in_turn(findings)
        findings.sort_by do |one|
          [one.note? ? 1 : 0, one.origin == "test" ? 1 : 0, one.place.line, one.value.to_s]
        end
      end

      def as_todo(finding) = finding.todo? ? finding : finding.with(todo: true)

      def as_new(finding)
        full = full_entry_for(finding)
        return finding.todo? ? finding.with(todo: false) : finding unless full

        note = "The todo file covers #{Text.count(full.lines, "such line")} here, and now there " \
               "are more.#{" The new one may be an earlier line." unless full.code}"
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
        purpose = [TodoEntry.code_of(finding.source), finding.association.nil?]
        entry = holder_of(finding, shelves)
        entry ||= first_on(shelves, purpose) { |one| coverage_of(one).room_for?(finding) }
        take(entry, finding) if entry
        entry
      end

      def listed?(finding)
        code = TodoEntry.code_of(finding.source)
        fitting(finding).any? { |shelf| shelf.code.key?(code) }
      end

      # The entry is for this very line, but has another via.
      def claim_of_other_caller(finding)
        shelves = @shelves.at_place_of(finding)
        entries = shelves.flat_map { |shelf| shelf.entries.first(Moves::MOST_COMPARED) }
        code = TodoEntry.code_of(finding.source)
        entries.select! { |one| one.code.nil? || coverage_of(one).lists?(code) }
        open = entries.select { |one| room_in?(one) }
        changed = open.find do |one|
          coverage_of(one).may_follow?(finding) && @moves.caller_changed?(one, finding)
        end
        return follow(changed, finding) if changed
        return unless finding.for_any_caller

        entry = holder_of(finding, shelves) || open.first
        take(entry, finding) if entry
      end

      def claim_moved(finding, near:)
        line = [finding.rule, finding.place.path, TodoEntry.line_of(finding)]
        candidates = @moves.candidates_for(finding) { |one| room_in?(one) }
        candidates.select! { |one| coverage_of(one).may_follow?(finding) }
        entry = candidates.find { |one| !near || @moves.near?(one, finding) }
        entry ||= @moved_lines[line] if finding.for_any_caller
        entry ||= @moved_lines[[*line, finding.via.to_s]]
        return unless entry

        @moved_lines[line] = @moved_lines[[*line, finding.via.to_s]] = entry
        follow(entry, finding)
      end

      def follow(entry, finding)
        (@followed[entry] ||= []) << finding
        take(entry, finding)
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

      def coverage_of(entry) = @coverages[entry] ||= Coverage.new(entry, @todo.sources)

      def room_in?(entry) = coverage_of(entry).room?

      def take(entry, finding)
        coverage_of(entry).add(finding)
        @places[finding.place.to_s] = true
        @owners[entry] ||= finding.rule
        @shelves.note_line(entry, TodoEntry.line_of(finding))
        entry
      end
    end
  end
end
