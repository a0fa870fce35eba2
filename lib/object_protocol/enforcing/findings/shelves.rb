# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # An index of the todo file. Each entry lies on a shelf for every way in which it can be read,
    # so a finding looks at a few shelves, however many entries share its file or its method.
    class Shelves
      ANY_VIA = [[], [:any]].freeze

      # `entries` are in the order of the file. `by_line` is from each line that one of them has
      # covered to that entry. The keys of `code` are the texts that they have.
      class Shelf
        attr_reader :entries, :by_line, :code

        def initialize
          @entries = []
          @by_line = {}
          @code = {}
          @positions = {}
        end

        # The first entry that the block accepts. An entry that it has refused is never offered
        # again for the same purpose.
        def first_for(purpose)
          while (entry = entries[@positions[purpose] ||= 0])
            return entry if yield(entry)

            @positions[purpose] += 1
          end
        end
      end

      def initialize(todo)
        @root = todo.root
        @by_identity = {}
        @by_key = {}
        @by_entry = {}.compare_by_identity
        todo.entries.each { |entry| add(entry) }
      end

      # The shelf of the entries that have just the words of the finding, or `nil`.
      def own(finding) = @by_identity[TodoEntry.of(finding).identity]

      # The shelves of all the entries that fit the finding under this rule, the closest first. An
      # entry with no subject fits any, and a finding with no via fits an entry with any.
      def fitting(finding, rule)
        shelves_for(finding, rule, finding.via ? readings_of(finding.via) : ANY_VIA)
      end

      # The same, whatever their via is.
      def at_place_of(finding) = shelves_for(finding, finding.rule, ANY_VIA)

      def note_line(entry, line)
        @by_entry[entry].each { |shelf| shelf.by_line[line] ||= entry }
      end

      private

      def shelves_for(finding, rule, vias)
        return [] if @by_key.empty?

        subjects = [finding.subject, finding.former_subject, nil].uniq
        keys = keys_of([rule], [finding.message], subjects, readings_of(finding.place), vias)
        @by_key.values_at(*keys).compact
      end

      def add(entry)
        vias = entry.via ? [*entry.vias(@root), [:any]] : [[]]
        keys = keys_of(entry.rule_names, entry.messages, [entry.subject], entry.places(@root), vias)
        shelves = keys.map { |key| @by_key[key] ||= Shelf.new }
        shelves << (@by_identity[entry.identity] ||= Shelf.new)
        shelves.each do |shelf|
          shelf.entries << entry
          entry.code&.each { |text| shelf.code[text] = true }
        end
        @by_entry[entry] = shelves
      end

      def readings_of(frame) = [[frame.path, frame.method], [frame.path, frame.line]]

      # One key for each combination of the choices. A key is text, which is quick to look up.
      def keys_of(rules, messages, *choices)
        small = rules.map { |rule| Text.clean(rule).downcase }
        first, *rest = [small, messages, *choices].map { |list| list.map { |part| word_for(part) } }
        first.product(*rest).map { |words| words.join("\n") }
      end

      # Clean text has no tab, so no name is taken for a number or for `nil`.
      def word_for(part)
        case part
        when String then Text.clean(part)
        when Array then part.map { |one| word_for(one) }.join("\0")
        else "\t#{part}"
        end
      end
    end
  end
end
