# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # `--update-todo`. No entry loses its reason.
    class TodoUpdate
      def initialize(findings)
        @findings = findings
        @sources = nil
      end

      # The file with its entries where their lines now are, and with one for each finding that it
      # did not cover.
      def of(todo)
        @sources = todo.sources
        completed(following(todo))
      end

      private

      def following(todo)
        excuses = Excuses.new(todo)
        excuses.mark(@findings)
        reasons = {}
        todo.reasons.each do |entry, reason|
          successors_of(entry, excuses).each do |one|
            reasons[one] = Todo.joined([reasons[one], reason])
          end
        end
        with_reasons(todo, reasons)
      end

      def successors_of(entry, excuses)
        moved = excuses.followed.fetch(entry, [])
        stayed = excuses.findings_met_by(entry) - moved
        groups = moved.group_by { |one| TodoEntry.of(one).identity }.values
        return [refreshed(entry, stayed)] if groups.empty?
        return [moved_whole(entry, groups.first)] if groups.one? && stayed.empty?

        rest = stayed.empty? ? [] : [entry.with(**counts_of(stayed))]
        rest + groups.map { |same| entry_for(same) }
      end

      # A run may have met only some of its lines, and the others are kept.
      def moved_whole(entry, findings)
        at = TodoEntry.of(findings.first)
        refreshed(entry.with(place: at.place, via: at.via), findings)
      end

      # With the code that its lines have now, if the run has met them all.
      def refreshed(entry, findings)
        met = counts_of(findings)
        return entry if met[:code].nil? || (entry.code && entry.lines && met[:lines] < entry.lines)

        own = findings.find { |one| TodoEntry.of(one).via == entry.via }
        entry.with(code: met[:code], via_code: own ? via_code_of(own) : entry.via_code)
      end

      def completed(todo)
        excuses = Excuses.new(todo)
        errors = excuses.mark(@findings).reject(&:note?)
        groups = errors.group_by { |finding| TodoEntry.of(finding).identity }
        short = groups.values.reject { |same| same.all?(&:todo?) }
        return todo if short.empty?

        reasons = todo.reasons.dup
        short.each do |same|
          earlier = excuses.entries_to_grow(same.first).map { |one| reasons.delete(one) }
          reasons[entry_for(same)] = Todo.joined(earlier)
        end
        # A finding that has moved to its own entry no longer holds a line open for another.
        completed(with_reasons(todo, reasons))
      end

      def entry_for(findings)
        first = findings.first
        TodoEntry.of(first).with(**counts_of(findings), via_code: via_code_of(first))
      end

      def counts_of(findings)
        lines = findings.uniq { |finding| TodoEntry.line_of(finding) }
        own = lines.select { |finding| @sources.file?(finding.place.path) }
        code = own.filter_map { |finding| TodoEntry.code_of(finding.source) }.sort
        { lines: lines.size, code: (code unless code.empty?) }
      end

      def via_code_of(finding)
        code = finding.via && finding.source && @sources.code_at(finding.via)
        [code] if code
      end

      # An earlier release can go on reading a file that needs nothing new.
      def with_reasons(todo, reasons)
        has_code = reasons.each_key.any? { |entry| entry.code || entry.via_code }
        Todo.new(todo.sources, reasons, has_code ? Todo::VERSION : Todo::VERSION_WITHOUT_CODE)
      end
    end
  end
end
