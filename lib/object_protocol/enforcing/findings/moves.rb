# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # Finds the todo entries whose line has moved, as when its method or its file is renamed.
    #
    # The project's files decide that, and not what a run has met. So it holds in a single test too,
    # and a copy is never taken for a move: the first line is still there.
    class Moves
      # Of many entries that are all alike, only so many are compared with one finding.
      MOST_COMPARED = 20

      def initialize(todo)
        @todo = todo
        @sources = todo.sources
        @by_key = nil
      end

      # The entries that may have moved to this finding, and that the block says have room for it.
      # The likeliest come first.
      def candidates_for(finding, &has_room)
        return [] unless @sources.file?(finding.place.path)

        found = keys_of(finding).flat_map do |key|
          entries = by_key.fetch(key, [])
          entries.shift until entries.empty? || has_room.call(entries.first)
          entries.first(MOST_COMPARED).select(&has_room)
        end
        found.sort_by.with_index { |entry, index| [-likeness(entry, finding), index] }
      end

      # Whether the caller that the entry names is no longer there, or is now only on the way.
      def caller_changed?(entry, finding)
        return false unless entry.via && @sources.file?(finding.place.path)
        return true if finding.calls.any? { |frame| entry.via == [frame.path, frame.method] }
        return true if @sources.gone?(*entry.via)

        !entry.via_code.nil? && entry.via_code.all? { @sources.count(*entry.via, _1).zero? }
      end

      # Whether the finding has the entry's file, or its method.
      def near?(entry, finding)
        method = entry.place.last
        return true if !method.nil? && method == finding.place.method

        entry.plain_path(@sources.root) == finding.place.path
      end

      private

      def by_key
        @by_key ||= @todo.entries.each_with_object({}) do |entry, all|
          signs_of(entry).each do |sign|
            (all[[entry.plain_rule, entry.message, entry.subject, *sign]] ||= []) << entry
          end
        end
      end

      # What a finding must have in common with the entry. With no sign, the entry has not moved.
      def signs_of(entry)
        path = entry.plain_path(@sources.root)
        method = entry.place.last
        return [] if entry.pattern?

        counts = entry.code.to_a.tally
        lost = counts.select { |code, count| @sources.count(path, method, code) < count }
        signs = lost.keys.flat_map { |code| signs_of_code(code, path, method) }
        return signs unless @sources.gone?(path, method)
        return [*signs, [:path, path]] if @sources.file?(path)

        # The entries of formats 1 and 2 have no code to go by.
        return signs if entry.code

        [[:file, Paths.last_name(path), method], *([[:method, method]] if method)]
      end

      # Many files may have the same line, so the surest signs come first.
      def signs_of_code(code, path, method)
        [[:code_and_path, code, path], [:code_and_file, code, Paths.last_name(path), method],
         [:code_and_method, code, method], [:code, code]]
      end

      def keys_of(finding)
        place = finding.place
        signs = [*signs_of_code(TodoEntry.code_of(finding.source), place.path, place.method),
                 [:path, place.path],
                 [:file, Paths.last_name(place.path), place.method], [:method, place.method]]
        subjects = [finding.subject, finding.former_subject, nil].uniq
        rule = TodoEntry.of(finding).plain_rule
        signs.product(subjects).map { |sign, subject| [rule, finding.message, subject, *sign] }
      end

      # One line may have an entry for each of its callers.
      def likeness(entry, finding)
        via = finding.via ? [finding.via.path, finding.via.method] : [nil, nil]
        (entry.via || [nil, nil]).zip(via).count { |one, other| one == other }
      end
    end
  end
end
