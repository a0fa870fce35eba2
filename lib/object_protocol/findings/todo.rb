# frozen_string_literal: true

require_relative "todo_reader"

class ObjectProtocol
  module Findings
    # The file of findings that a team has put off. It has no line numbers, so it survives edits.
    class Todo
      FILE = ".object_protocol_todo.yml"
      VERSION = 1
      HEADING = <<~YAML.freeze
        # Findings that fail neither `object_protocol check` nor an enforced protocol.
        # An entry may have a `reason:`, which updates keep. They do not keep comments.
        version: #{VERSION}
      YAML

      # `place` and `via` are each a path and the name of a method, which may be `nil`.
      Item = Struct.new(:rule, :message, :place, :via) do
        def self.of(finding)
          place, via = [finding.place, finding.via].map { _1 && [_1.path, _1.method] }
          new(finding.rule, finding.message, place, via)
        end

        def without_via = Item.new(rule, message, place, nil)

        def order = [rule, *place, message, *via].map(&:to_s)
      end

      class << self
        def read(folder) = new(TodoReader.new(File.join(folder, FILE)).reasons_by_item)

        # The block is given the file as it is now, and returns what is to replace it.
        # Two runs that end together take turns, so that neither loses the other's entries.
        def change(folder)
          File.open(folder) do |lock|
            lock.flock(File::LOCK_EX)
            replace(File.join(folder, FILE), yield(read(folder)).to_s)
          end
        rescue SystemCallError => e
          raise BadFile, "#{FILE} could not be written, and is as it was: #{e.message}. " \
                         "Check that its folder can be written to."
        end

        private

        def replace(path, text)
          path = File.realpath(path) if File.exist?(path)
          draft = "#{path}.#{Process.pid}.tmp"
          File.open(draft, "wb") do |file|
            file.write(text)
            file.chmod(File.stat(path).mode) if File.exist?(path)
            file.fsync
          end
          File.rename(draft, path)
        ensure
          File.unlink(draft) if draft && File.exist?(draft)
        end
      end

      # From each {Item} to its reason, or to `nil`.
      def initialize(reasons)
        @reasons = reasons
        @places = reasons.keys.to_h { |item| [item.without_via, true] }
      end

      def size = @reasons.size

      def covers?(finding)
        item = Item.of(finding)
        item.via ? @reasons.key?(item) : @places.key?(item)
      end

      def adding(findings)
        items = findings.reject { |finding| covers?(finding) }.map { |finding| Item.of(finding) }
        Todo.new(@reasons.merge(items.to_h { |item| [item, nil] }))
      end

      # Without the entries of these rules that none of the findings needs.
      def pruned(rules, findings)
        met = findings.to_h { |finding| [Item.of(finding), true] }
        places = @reasons.keys.select { |item| met.key?(item) }.to_h { [_1.without_via, true] }
        kept = @reasons.select do |item, _|
          place = item.without_via
          !rules.include?(item.rule) || met.key?(item) || (met.key?(place) && !places.key?(place))
        end
        Todo.new(kept)
      end

      def to_s
        return "#{HEADING}findings: []\n" if @reasons.empty?

        entries = @reasons.sort_by { |item, _| item.order }.map { |pair| entry(*pair) }
        "#{HEADING}findings:\n#{entries.join}"
      end

      private

      def entry(item, reason)
        lines = ["- rule: #{scalar(item.rule)}", "  message: #{scalar(item.message)}"]
        { place: item.place, via: item.via }.compact.each do |key, (path, method)|
          lines << "  #{key}:" << "    path: #{scalar(path)}"
          lines << "    method: #{scalar(method)}" if method
        end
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
