# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # The comments `# object_protocol:disable RULE -- reason` on the lines of one finding.
    class Disabling
      COMMENT = /#\s*object_protocol\s*:\s*disable\b(?<rules>.*?)(?:--|-?%>|#|\z)/

      # `frames` are the finding's place and via.
      def initialize(frames, rule)
        @rule = rule
        @comments = frames.filter_map do |frame|
          line = Project.current.line_of(frame.file, frame.line)
          found = line && COMMENT.match(line.scrub)
          [frame, found[:rules].scan(/[^\s,]+/)] if found
        end
      end

      def disabled? = @comments.any? { |_, names| names.include?(@rule) }

      # A sentence for each comment, which has not excused the finding.
      def notes
        @comments.map do |frame, names|
          named = names.empty? ? "no rule" : Text.clip(names.join(", "), 120)
          "The comment at #{frame} names #{named}, so it does not excuse this. " \
            "To excuse it, name #{@rule}."
        end
      end
    end
  end
end
