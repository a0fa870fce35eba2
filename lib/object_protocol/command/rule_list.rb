# frozen_string_literal: true

class ObjectProtocol
  module Command
    # The names after `--only`, `--except`, `--also` or `--warn`. A rule that is named after
    # its file may have commas in its name, and is then several pieces in a row.
    class RuleList
      def self.pieces_of(text)
        pieces = Text.visible(text).split(",").map { |piece| Text.clean(piece.strip) }
        pieces.reject(&:empty?)
      end

      # What the three lists say together. Each is given as its pieces.
      class Choice
        def initialize(*lists)
          @only, @except, @also = lists.map { |pieces| RuleList.new(pieces) }
        end

        # Whether findings of this rule are wanted, if it runs.
        def keeps?(name) = !@except.include?(name) && (@only.empty? || asked_for?(name))

        def asked_for?(name) = @only.include?(name) || @also.include?(name)
      end

      attr_reader :pieces

      def initialize(pieces = [])
        @pieces = pieces
      end

      def add(text) = @pieces.concat(RuleList.pieces_of(text))

      def empty? = @pieces.empty?

      def include?(name)
        return false if empty?

        wanted = RuleList.pieces_of(name)
        wanted.any? && @pieces.each_cons(wanted.size).include?(wanted)
      end

      # The first piece that names none of these rules, or `nil`.
      def unknown_rule(known)
        named = known.select { |name| include?(name) }
        (@pieces - named.flat_map { |name| RuleList.pieces_of(name) }).first
      end
    end
  end
end
