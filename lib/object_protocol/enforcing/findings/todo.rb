# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # The file of findings that a team has put off. It has no line numbers, so it survives edits.
    class Todo
      FILE = ".object_protocol_todo.yml"
      VERSION = 3
      VERSION_WITHOUT_CODE = 2
      HEADING = <<~YAML
        # Findings that fail neither `object_protocol check` nor an enforced protocol.
        # An entry may have a `reason:`, which updates keep. They do not keep comments.
      YAML
      ESCAPED = /["\\]|[^[:print:]]|#{Text::CONTROL}|#{Text::INVISIBLE}/

      # The file system, for the command. Inside a test process there is another.
      module Disk
        def self.exist?(path) = !path.include?("\0") && File.exist?(path)

        # Ruby allocates all that is asked for, which would start the collector for each file.
        def self.read(path)
          most = TodoReader::MEGABYTES * TextFile::MEGABYTE
          most = [File.size(path), most].min if File.file?(path)
          File.binread(path, most + 1) || ""
        rescue SystemCallError, ArgumentError
          nil
        end
      end

      class << self
        def read(root, disk = Disk)
          reader = TodoReader.new(root, disk)
          new(Sources.new(root, disk), reader.reasons_by_entry, reader.version)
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

      # The project's files, and from each {TodoEntry} to its reason or to `nil`.
      attr_reader :sources, :reasons

      attr_reader :version

      def initialize(sources, reasons, version)
        @sources = sources
        @reasons = reasons
        @version = version
      end

      def root = sources.root

      def entries = @reasons.keys

      def size = @reasons.size

      # Without these entries, and with each of the others covering no more lines than it has met.
      # It keeps its format, since it gains nothing that an older one lacks.
      def pruned(stale, excuses)
        alike = (entries - stale).group_by { |entry| [entry.with(lines: nil), entry.lines.nil?] }
        kept = alike.each_value.to_h do |same|
          met = same.sum { |entry| excuses.lines_met_by(entry) }
          entry = same.first
          entry = entry.with(lines: met.positive? ? met : same.sum(&:lines)) if entry.lines
          met_code = same.flat_map { |one| excuses.code_met_by(one) }
          entry = entry.with(code: met_code) if entry.code && met_code.any?
          [entry, Todo.joined(same.map { |one| @reasons[one] })]
        end
        Todo.new(sources, kept, @version)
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
        lines += ["  place:", *lines_of_frame(*entry.place, entry.code)]
        lines += ["  via:", *lines_of_frame(*entry.via, entry.via_code)] if entry.via
        lines << "  lines: #{entry.lines}" if entry.lines
        lines << "  reason: #{scalar(reason)}" if reason
        "#{lines.join("\n")}\n"
      end

      def lines_of_frame(path, method, code)
        lines = ["path: #{scalar(path)}", *("method: #{scalar(method)}" if method)]
        lines += ["code:", *code.map { |line| "- #{scalar(line)}" }] if code
        lines.map { |line| "    #{line}" }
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
