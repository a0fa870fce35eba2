# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # One entry of the todo file, as it is written there. `place` and `via` are each a path and the
    # name of a method, which may be `nil`. Without a `subject` it is for any, and without `lines`
    # for any number of them. So an entry of format 1, which has neither, covers what it always did.
    TodoEntry = Struct.new(:rule, :message, :place, :via, :subject, :lines) do
      def self.of(finding)
        place, via = [finding.place, finding.via].map do |frame|
          frame && [frame.path, frame.method]
        end
        new(finding.rule, finding.message, place, via, finding.subject, nil)
      end

      # What counts as one of an entry's lines. Two different queries on one line are two.
      def self.line_of(finding) = [finding.place.line, finding.subject && finding.value]

      def with_lines(count) = TodoEntry.new(rule, message, place, via, subject, count)

      def order = [rule, *place, message, *via, *subject].map(&:to_s)

      # The next three allow for how people type them.

      def plain_rule = rule.strip.delete_prefix(":").downcase.tr("- ", "__")

      def plain_message = message.strip.sub(/\A[:#.](?=.)/, "")

      # The last name of its path, by which the entries for a finding are looked up.
      def file_name = Paths.last_name(parts_of(place.first).first)

      # Whether it is for the finding, leaving aside the rule and the number of lines.
      def fits?(finding, root)
        return false unless [message, plain_message].include?(finding.message)
        return false unless subject.nil? || subject == finding.subject
        return false unless names?(place, finding.place, root)

        finding.via.nil? || (!via.nil? && names?(via, finding.via, root))
      end

      # The path of its place, as a finding would have it.
      def plain_path(root) = relative(parts_of(place.first).first, root)

      def to_s
        path, method = place
        "#{rule}: #{message} at #{path}#{", in #{method}" if method}#{" (#{subject})" if subject}"
      end

      private

      def names?((path, method), frame, root)
        return true if path == frame.path && method == frame.method

        path, line = parts_of(path)
        return false unless same_file?(path, frame.path, root)
        return line == frame.line if line && method.nil?

        method&.sub(/\A(?:[\w:]*[#.]|:)(?=.)/, "") == frame.method
      end

      # The path with slashes, and any line number that has been put after it.
      def parts_of(typed)
        path, line = typed.strip.tr("\\", "/").match(/\A(.*?)(?::(\d+))?\z/m).captures
        [path, line&.to_i]
      end

      # An absolute path may be from another machine.
      def same_file?(typed, path, root)
        is_elsewhere = typed.match?(%r{\A(\w:)?/}) && !typed.start_with?("#{root}/")
        relative(typed, root) == path || (is_elsewhere && typed.end_with?("/#{path}"))
      end

      def relative(path, root) = Paths.expand(path, root).delete_prefix("#{root}/")
    end
  end
end
