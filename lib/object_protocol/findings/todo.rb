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
        fresh = excuses.mark(findings).reject(&:todo?)
        reasons = @reasons.dup
        fresh.group_by { |finding| TodoEntry.of(finding) }.each do |entry, same|
          lines = same.map { |finding| TodoEntry.line_of(finding) }.uniq.size
          full = excuses.full_entry_for(same.first)
          grown = full ? full.with_lines(full.lines + lines) : entry.with_lines(lines)
          reasons[grown] = reasons.delete(full) || reasons[grown]
        end
        Todo.new(root, reasons)
      end

      # Without these entries, and with each of the others covering no more lines than it has met.
      # It keeps its format, since it gains nothing that an older one lacks.
      def pruned(stale, excuses)
        kept = @reasons.except(*stale).each_with_object({}) do |(entry, reason), reasons|
          met = excuses.lines_met_by(entry)
          entry = entry.with_lines(met) if entry.lines && met.positive?
          both = [reasons[entry], reason].compact.uniq
          reasons[entry] = both.empty? ? nil : both.join("\n")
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

      # Bare where every YAML reader takes it for text, and otherwise in quotes.
      def scalar(text)
        is_word = text.match?(/\A(y|n|yes|no|on|off|true|false|null)\z/i)
        return text if !is_word && text.match?(%r{\A[a-z_][\w./!?-]*( [\w./!?,-]+)*\z}i)

        escaped = text.gsub(/["\\]|[^[:print:]]|[\u2028\u2029\uFEFF]/) do |character|
          { '"' => '\\"', "\\" => "\\\\", "\n" => "\\n" }[character] ||
            format("\\U%08X", character.ord)
        end
        %("#{escaped}")
      end
    end
  end
end
