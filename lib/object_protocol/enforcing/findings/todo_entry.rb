# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # How many folders deep a project's file is looked for in an absolute path.
    DEEPEST_PATH = 24
    LONGEST_CODE = 160

    # One entry of the todo file, as it is written there. `place` and `via` are each a path and the
    # name of a method, which may be `nil`. Without a `subject` it is for any, and without `lines`
    # for any number of them. So an entry of format 1, which has neither, covers what it always did.
    # From format 3 on, `code` has the text of each of those lines, and `via_code` that of the via.
    TodoEntry = Struct.new(:rule, :message, :place, :via, :subject, :lines, :code, :via_code) do
      def self.of(finding)
        place, via = [finding.place, finding.via].map do |frame|
          frame && [frame.path, frame.method]
        end
        new(finding.rule, finding.message, place, via, finding.subject)
      end

      # A line's text as an entry has it, or `nil`. It leaves out the head of a method that stands
      # on the same line, since that changes when the method is renamed.
      def self.code_of(source)
        return unless source

        code = Text.clean(source.to_s.strip).sub(/\Adef [^\s(;]+(\([^)]*\))?\s*[=;]\s*/, "")
        code = code.gsub(/\s+/, " ")[0, LONGEST_CODE].strip
        code unless code.empty?
      end

      # What counts as one of an entry's lines. Two different queries on one line are two.
      def self.line_of(finding) = [finding.place.line, finding.subject && finding.value]

      def with(**changes) = TodoEntry.new(*to_h.merge(changes).values)

      def order = [rule, *place, message, *via, *subject].map(&:to_s)

      # Its words as a report shows them, without the number of lines. An earlier release wrote
      # invisible characters as they were.
      def identity
        words = [rule, message, subject, *place, *via]
        # Clean text has no tab and no line break.
        words.map { |text| text ? Text.clean(text) : "\t" }.join("\n")
      end

      # Whether a person may have meant it for many places.
      def pattern? = [*place, *via].any? { |text| text&.include?("*") }

      # The rest allow for how people type an entry. Each list has the text as it stands too.

      def plain_rule = rule.strip.delete_prefix(":").downcase.tr("- ", "__")

      # In small letters.
      def rule_names = [rule.downcase, plain_rule].uniq

      def messages = [message, message.strip.sub(/\A[:#.](?=.)/, "")].uniq

      # Pairs of a path, and the name of a method or the number of a line.
      def places(root) = readings_of(place, root)

      def vias(root) = via ? readings_of(via, root) : []

      # The path of its place, as a finding would have it.
      def plain_path(root) = relative(parts_of(place.first).first, root)

      def to_s
        path, method = place
        "#{rule}#{" (#{subject})" if subject} at #{path}#{", in #{method}" if method}"
      end

      private

      def readings_of((typed, method), root)
        path, line = parts_of(typed)
        within = method ? method.sub(/\A(?:[\w:]*[#.]|:)(?=.)/, "") : line
        paths = [relative(path, root), *endings_of(path, root)]
        [[typed, method], *paths.product([within])].uniq
      end

      # The path with slashes, and any line number that has been put after it.
      def parts_of(typed)
        path, line = typed.strip.tr("\\", "/").match(/\A(.*?)(?::(\d+))?\z/m).captures
        [path, line&.to_i]
      end

      # An absolute path may be from another machine, where the project began at any of its folders.
      def endings_of(path, root)
        return [] if !path.match?(%r{\A(\w:)?/}) || path.start_with?("#{root}/")

        names = path.split("/").drop(1).last(DEEPEST_PATH)
        names.each_index.map { |index| names.drop(index).join("/") }
      end

      def relative(path, root) = Paths.relative(Paths.expand(path, root), root)
    end
  end
end
