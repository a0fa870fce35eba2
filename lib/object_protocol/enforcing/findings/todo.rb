# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # The file of findings that a team has put off. It has no line numbers, so it survives edits.
    class Todo
      FILE = ".object_protocol_todo.yml"
      VERSION = 2
      HEADING = <<~YAML
        # Findings that fail neither `object_protocol check` nor an enforced protocol.
        # An entry may have a `reason:`, which updates keep. They do not keep comments.
      YAML
      ESCAPED = /["\\]|[^[:print:]]|#{Text::CONTROL}|#{Text::INVISIBLE}/

      # The file system, for the command. Inside a test process there is another.
      module Disk
        def self.exist?(path) = !path.include?("\0") && File.exist?(path)

        def self.read(path)
          File.binread(path, (TodoReader::MEGABYTES * TextFile::MEGABYTE) + 1) || ""
        rescue SystemCallError, ArgumentError
          nil
        end
      end

      class << self
        def read(root, disk = Disk)
          reader = TodoReader.new(root, disk)
          new(root, reader.reasons_by_entry, reader.version)
        end

        # One reason out of several, or `nil`.
        def joined(reasons)
          reasons.compact.uniq.join("\n") if reasons.any?
        end

        # Whether every YAML reader takes it for text without quotes, and no person for a folder.
        def bare?(text)
          is_word = text.match?(/\A(y|n|yes|no|on|off|true|false|null)\z/i)
          !is_word && text.match?(%r{\A[a-z_][\w./!?-]*( [\w./!?,-]+)*(?<!/)\z}i)
        end

        # The block is given the file as it is now, and returns what is to replace it.
        # Two runs that end together take turns, so that neither loses the other's entries.
        def change(folder)
          File.open(folder) do |lock|
            lock.flock(File::LOCK_EX)
            TextFile.replace(File.join(folder, FILE), yield(read(folder)).to_s)
          end
        rescue SystemCallError => e
          raise BadFile, "#{FILE} could not be written, and is as it was: #{e.message}. " \
                         "Check that its folder can be written to."
        end
      end

      attr_reader :root

      # `reasons` is from each {TodoEntry} to its reason, or to `nil`.
      def initialize(root, reasons, version = VERSION)
        @version = version
        @root = root
        @reasons = reasons
      end

      def entries = @reasons.keys

      def size = @reasons.size

      # With an entry for each of the findings that it does not cover. An entry that covers too few
      # lines grows, and keeps its reason.
      def adding(findings)
        excuses = Excuses.new(self)
        groups = excuses.mark(findings).group_by { |finding| TodoEntry.of(finding).identity }
        short = groups.values.reject { |same| same.all?(&:todo?) }
        return Todo.new(root, @reasons) if short.empty?

        reasons = @reasons.dup
        short.each { |same| cover(same, excuses.entries_to_grow(same.first), reasons) }
        # A finding that has moved to its own entry no longer holds a line open for another.
        Todo.new(root, reasons).adding(findings)
      end

      # Without these entries, and with each of the others covering no more lines than it has met.
      # It keeps its format, since it gains nothing that an older one lacks.
      def pruned(stale, excuses)
        alike = (entries - stale).group_by { |entry| [entry.with_lines(nil), entry.lines.nil?] }
        kept = alike.each_value.to_h do |same|
          met = same.sum { |entry| excuses.lines_met_by(entry) }
          entry = same.first
          entry = entry.with_lines(met.positive? ? met : same.sum(&:lines)) if entry.lines
          [entry, Todo.joined(same.map { |one| @reasons[one] })]
        end
        Todo.new(root, kept, @version)
      end

      def to_s
        heading = "#{HEADING}version: #{@version}\n"
        return "#{heading}findings: []\n" if @reasons.empty?

        entries = @reasons.sort_by { |entry, _| entry.order }.map { |pair| text_of(*pair) }
        "#{heading}findings:\n#{entries.join}"
      end

      private

      # Puts one entry for all the lines of these findings in the place of the earlier ones.
      def cover(findings, earlier, reasons)
        lines = findings.map { |finding| TodoEntry.line_of(finding) }.uniq.size
        entry = TodoEntry.of(findings.first).with_lines(lines)
        reasons[entry] = Todo.joined(earlier.map { |one| reasons.delete(one) })
      end

      def text_of(entry, reason)
        lines = ["- rule: #{scalar(entry.rule)}", "  message: #{scalar(entry.message)}"]
        lines << "  subject: #{scalar(entry.subject)}" if entry.subject
        { place: entry.place, via: entry.via }.compact.each do |key, (path, method)|
          lines << "  #{key}:" << "    path: #{scalar(path)}"
          lines << "    method: #{scalar(method)}" if method
        end
        lines << "  lines: #{entry.lines}" if entry.lines
        lines << "  reason: #{scalar(reason)}" if reason
        "#{lines.join("\n")}\n"
      end

      def scalar(text)
        return text if Todo.bare?(text)

        escaped = text.gsub(ESCAPED) do |character|
          { '"' => '\\"', "\\" => "\\\\", "\n" => "\\n" }[character] ||
            format("\\U%08X", character.ord)
        end
        %("#{escaped}")
      end
    end
  end
end
