# frozen_string_literal: true

class ObjectProtocol
  module Command
    # One class for each format. Each is made with the results, `colour:` and the project's `root:`,
    # and has `to_s`. A format and its libraries load only when it is used.
    module Formats
      NAMES = %w[text json sarif github gitlab html].freeze

      # From the project's paths to the repository's, which a code host knows its files by.
      class Repository
        def initialize(root)
          top = root
          top = File.dirname(top) until top == "/" || File.exist?("#{top}/.git")
          @prefix = File.exist?("#{top}/.git") ? Paths.relative("#{root}/", top) : ""
        end

        # A gem's line is in no repository.
        def path_of(frame, finding)
          is_elsewhere = frame.path.start_with?("/") ||
                         (finding.origin == "dependency" && frame.equal?(finding.place))
          Text.clean(is_elsewhere ? frame.path : "#{@prefix}#{frame.path}")
        end
      end

      # Pairs of each entry and the words that the block gives it. Entries with the same words are
      # numbered in the order of their lines, so that no two are alike.
      def self.numbered(entries, &words_of)
        numbers = {}.compare_by_identity
        entries.group_by(&words_of).each_value do |alike|
          in_turn = alike.sort_by do |one|
            [one.place.line, one.finding.via&.line || 0, one.finding.value.to_s]
          end
          in_turn.each_with_index { |entry, number| numbers[entry] = number }
        end
        entries.map { |entry| [entry, [*words_of.call(entry), numbers[entry]]] }
      end

      def self.named(name)
        return Findings::TextReport if name == "text"

        require_relative "formats/#{name}"
        const_get(name.capitalize, false)
      end
    end
  end
end
