# frozen_string_literal: true

require_relative "comments"

class ObjectProtocol
  module Enforcing
    # The comments `# object_protocol:disable RULE -- reason` on the lines of one finding.
    class Disabling
      OPENING = /#\s*object_protocol\s*:\s*disable\b/
      END_OF_NAMES = /--|-?%>|#|\z/

      # `text` is what follows the word `disable`. It is not `real` if it lies in a string.
      Comment = Struct.new(:frame, :text, :real)

      # Parsing a file is slow, and many tests may reach one line.
      @comments_by_line = Cache.new(4_096, by_identity: true)

      @used = {}

      def self.note_used(place) = @used[place] = true

      # The places of the comments that have excused something since the last call.
      def self.take_used = @used.keys.tap { @used = {} }

      # The {Comment}s on a frame's line.
      def self.comments_at(frame)
        lines = Project.current.lines_of(frame.file) if frame.file && frame.line >= 1
        line = lines && lines[frame.line - 1]
        return [] unless line && OPENING.match?(line)

        @comments_by_line[line] ||= line.to_enum(:scan, OPENING).map do
          found = Regexp.last_match
          text = Text.visible(found.post_match.strip)
          Comment.new(frame, text, Comments.at?(frame.file, lines, frame.line, found.begin(0)))
        end
      end

      # `frames` are the finding's place and via.
      def initialize(frames, rule)
        @rule = rule
        @comments = frames.flat_map { |frame| Disabling.comments_at(frame) }
      end

      def disabled?
        excusing = @comments.select { |comment| comment.real && names_the_rule?(comment.text) }
        excusing.each { |comment| Disabling.note_used(comment.frame.to_s) }
        excusing.any?
      end

      # A sentence for each comment, which has not excused the finding.
      def notes = @comments.map { |comment| note_for(comment) }.uniq

      private

      # A rule that is named after its file may have any character in its name, even `#` or a space.
      def names_the_rule?(text)
        starts = [0]
        names_in(text).scan(/[\s,]+/) { starts << Regexp.last_match.end(0) }
        name = /\A#{Regexp.escape(@rule.strip)}(?:[\s,]|#{END_OF_NAMES})/
        starts.any? { |start| name.match?(text[start..]) }
      end

      def names_in(text) = text.partition(END_OF_NAMES).first

      def note_for(comment)
        unless comment.real
          return "The object_protocol:disable at #{comment.frame} is part of a string or other " \
                 "text, so it does not excuse this. To excuse it, write a comment."
        end

        names = names_in(comment.text).scan(/[^\s,]+/)
        named = names.empty? ? "no rule" : Text.clip(names.join(", "), 120)
        "The comment at #{comment.frame} names #{named}, so it does not excuse this. " \
          "To excuse it, name #{@rule}."
      end
    end
  end
end
