# frozen_string_literal: true

require_relative "text_file"

class ObjectProtocol
  module Findings
    # Reads the todo file. It takes YAML's syntax tree as it stands, so no object is ever built from
    # the file, every value stays text, and each error can name its line.
    class TodoReader
      MEGABYTES = 32
      LONGEST_LINE = 100_000
      CONFLICT = /\A(<{7}|={7}|>{7}|\|{7})(\s|\z)/
      NULL = ["", "~", "null", "Null", "NULL"].freeze

      def initialize(path)
        @path = path
      end

      def reasons_by_item
        return {} unless File.exist?(@path)

        root = parse(TextFile.read(@path, megabytes: MEGABYTES))
        return {} unless root

        verify_version(root)
        list = fields_of(root, %w[version], %w[findings])["findings"]
        return {} unless list

        refuse(list, "findings must be a list. Begin each entry with a dash.") unless list.sequence?
        list.children.each_with_object({}) { |node, reasons| add(node, reasons) }
      end

      private

      def parse(text)
        require "psych"
        text.each_line.with_index(1) { |line, number| verify_line(line, number) }
        first, second = ::Psych.parse_stream(text).children
        refuse(second, "a second document begins here. Join the two lists.") if second
        first&.root
      rescue ::Psych::SyntaxError => e
        refuse_line(e.line, "this is not YAML (#{e.problem}). Check the indentation and quotes.")
      end

      # The parser takes time in the square of how deep brackets nest.
      def verify_line(line, number)
        if CONFLICT.match?(line)
          refuse_line(number, "a merge has left a conflict marker. Remove the markers, and keep " \
                              "the entries of both sides.")
        end
        @brackets = [@brackets.to_i + line.count("[{") - line.count("]}"), 0].max
        return if line.size <= LONGEST_LINE && @brackets <= 10_000

        refuse_line(number, "this line is too long, or nests too deep, to be an entry. Remove it.")
      end

      def verify_version(root)
        pairs = root.mapping? ? root.children.each_slice(2) : []
        _, node = pairs.find { |key, _| key.scalar? && key.value == "version" }
        refuse(root, "there is no version. Begin with version: #{Todo::VERSION}.") unless node
        version = Integer(text_of(node, "version"), 10, exception: false)
        return if version == Todo::VERSION

        if version && version > Todo::VERSION
          refuse(node, "this file has version #{version}, from a later release. Upgrade the gem.")
        end
        refuse(node, "the version is not known. Write version: #{Todo::VERSION}.")
      end

      # A merge may leave an entry twice, each time with a reason.
      def add(node, reasons)
        fields = fields_of(node, %w[rule message place], %w[via reason])
        item = Todo::Item.new(text_of(fields["rule"], "rule"),
                              text_of(fields["message"], "message"),
                              frame_of(fields["place"]), frame_of(fields["via"]))
        both = [reasons[item], text_of(fields["reason"], "reason")].compact.uniq
        reasons[item] = both.empty? ? nil : both.join("\n")
      end

      def frame_of(node)
        return unless node

        fields = fields_of(node, %w[path], %w[method])
        [text_of(fields["path"], "path"), text_of(fields["method"], "method")]
      end

      # From each key that has a value to the value's node.
      def fields_of(node, required, optional)
        keys = (required + optional).join(", ")
        refuse(node, "this must have the keys #{keys}. Write one to a line.") unless node.mapping?
        fields = {}
        node.children.each_slice(2) do |key, value|
          name = text_of(key, "a key")
          refuse(key, "#{name} comes twice. Keep one, or begin a new entry.") if fields.key?(name)
          unless required.include?(name) || optional.include?(name)
            refuse(key, "#{Text.clip(name, 60)} is not a key here. Use one of #{keys}.")
          end
          fields[name] = null?(value) ? nil : value
        end
        missing = required.find { |name| fields[name].nil? }
        refuse(node, "this has no #{missing}. Add it, or remove the entry.") if missing
        fields
      end

      def null?(node) = node.scalar? && node.plain && NULL.include?(node.value)

      def text_of(node, what)
        return unless node
        return node.value if node.scalar? && node.tag.nil?

        refuse(node, "#{what} must be plain text. Put it in quotes.")
      end

      def refuse(node, text) = refuse_line(node.start_line + 1, text)

      def refuse_line(line, text) = raise(BadFile, "#{File.basename(@path)}:#{line}: #{text}")
    end
  end
end
