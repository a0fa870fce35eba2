# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # Reads the todo file. It takes YAML's syntax tree as it stands, so no object is ever built from
    # the file, every value stays text, and each error can name its line.
    class TodoReader
      MEGABYTES = 32
      LONGEST_LINE = 100_000
      CONFLICT = /\A(<{7}|={7}|>{7}|\|{7})(\s|\z)/
      # The brackets between quotes open nothing.
      QUOTED_VALUE = /\A[ -]*\w+: "(?:\\.|[^"\\])*+"$/
      # A name such as `**` or `*.rb`, which a person has surely meant as a pattern.
      WILDCARD = %r{(\A|/)\*+(\.\w+)*(/|\z)}
      NULL = ["", "~", "null", "Null", "NULL"].freeze

      # `disk` answers `read` and `exist?`.
      def initialize(root, disk)
        @root = root
        @disk = disk
        @anchors = {}
        @version = Todo::VERSION_WITHOUT_CODE
      end

      # That of the file, once it has been read.
      attr_reader :version

      # From each {TodoEntry} to its reason, or to `nil`.
      def reasons_by_entry
        root = parse(text)
        return {} unless root

        verify_version(root)
        list = fields_of(root, %w[version], %w[findings])["findings"]
        return {} unless list

        refuse(list, "findings must be a list. Begin each entry with a dash.") unless list.sequence?
        list.children.each_with_object({}) { |node, reasons| add(resolved(node), reasons) }
      end

      private

      def text
        path = "#{@root}/#{Todo::FILE}"
        return "" unless @disk.exist?(path)

        bytes = @disk.read(path)
        unless bytes
          raise BadFile,
                "#{path} cannot be read. Check that it is a file, and its rights."
        end

        TextFile.text_of(bytes, Todo::FILE, megabytes: MEGABYTES)
      end

      def parse(text)
        return if text.empty?

        require "psych"
        text.each_line.with_index(1) { |line, number| verify_line(line, number) }
        parse_yaml(text)
      end

      def parse_yaml(text)
        first, second = ::Psych.parse_stream(text).children
        refuse(second, "a second document begins here. Join the two lists.") if second
        first&.root
      rescue ::Psych::SyntaxError => e
        line = text.lines[e.line - 1].to_s
        refuse_pattern(e.line, line[/\S+$/]) if line.match?(/path: +\*/)
        refuse_line(e.line, "this is not YAML (#{e.problem}). Check the indentation and quotes.")
      end

      # The parser takes time in the square of how deep brackets nest.
      def verify_line(line, number)
        return if QUOTED_VALUE.match?(line)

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
        @version = Integer(text_of(node, "version"), 10, exception: false)
        return if version&.between?(1, Todo::VERSION)

        if version && version > Todo::VERSION
          refuse(node, "this file has version #{version}, from a later release. Upgrade the gem.")
        end
        refuse(node, "the version is not known. Write version: #{Todo::VERSION}.")
      end

      # A merge may leave an entry twice, each time with a reason.
      def add(node, reasons)
        fields = fields_of(node, %w[rule message place], %w[via subject lines reason])
        rule, message, subject, reason = %w[rule message subject reason].map do |key|
          text_of(fields[key], key)
        end
        lines = count_of(fields["lines"])
        if rule.include?("*") && !literal?(fields["rule"], lines)
          refuse_pattern(fields["rule"].start_line + 1, rule)
        end
        place, via = fields.values_at("place", "via").map { |frame| frame_of(frame, lines) }
        code, via_code = fields.values_at("place", "via").map { |frame| code_in(frame) }
        entry = TodoEntry.new(rule, message, place, via, subject, lines, code, via_code)
        reasons[entry] = Todo.joined([reasons[entry], reason])
      end

      def count_of(node)
        return unless node

        count = Integer(text_of(node, "lines"), 10, exception: false)
        count&.positive? ? count : refuse(node, "lines must be a number from 1 up. Write lines: 1.")
      end

      def frame_of(node, lines)
        return unless node

        fields = fields_of(node, %w[path], %w[method code])
        path = text_of(fields["path"], "path")
        method = text_of(fields["method"], "method")
        refuse_pattern(fields["path"].start_line + 1, path) if pattern?(fields["path"], lines)
        if method && !as_written?(fields["method"]) && method_pattern?(method, path)
          refuse_pattern(fields["method"].start_line + 1, method)
        end
        [path, method]
      end

      # A person may have written one line without the dash.
      def code_in(frame)
        node = frame && fields_of(frame, %w[path], %w[method code])["code"]
        return unless node

        nodes = node.sequence? ? node.children : [node]
        lines = nodes.filter_map { |one| TodoEntry.code_of(text_of(resolved(one), "code")) }
        lines unless lines.empty?
      end

      # Whether it has the quotes that an update gives it. A name may have any character, and its
      # file may be a gem's or gone, so only a value that a person has typed can be refused.
      def as_written?(node)
        node.style == ::Psych::Nodes::Scalar::DOUBLE_QUOTED || Todo.bare?(node.value)
      end

      # An update gives each entry its `lines`, and a person seldom does.
      def literal?(node, lines) = as_written?(node) && !(lines.nil? && WILDCARD.match?(node.value))

      # A folder is one too.
      def pattern?(node, lines)
        return false if lines && as_written?(node)

        path = node.value
        whole = Paths.expand(path, @root)
        return true if path.end_with?("/") || @disk.exist?("#{whole}/.")

        path.match?(/[*?]|\{.*,.*\}/) && !literal?(node, lines) && !@disk.exist?(whole)
      end

      def method_pattern?(method, path)
        return false unless method.include?("*")

        !@disk.read(Paths.expand(path, @root))&.b&.match?(/def (self\.)?\*/)
      end

      # From each key that has a value to the value's node.
      def fields_of(node, required, optional)
        keys = (required + optional).join(", ")
        refuse(node, "this must have the keys #{keys}. Write one to a line.") unless node.mapping?
        fields = pairs_of(node, 0).to_h do |name, (key, value)|
          unless required.include?(name) || optional.include?(name)
            refuse(key, "#{Text.clip(name, 60)} is not a key here. Use one of #{keys}.")
          end
          [name, null?(value) ? nil : value]
        end
        missing = required.find { |name| fields[name].nil? }
        refuse(node, "this has no #{missing}. Add it, or remove the entry.") if missing
        fields
      end

      # From each key's text to its node and its value's, with those that `<<` brings in.
      def pairs_of(node, depth)
        pairs = {}
        node.children.each_slice(2) do |key, value|
          name = text_of(key, "a key")
          refuse(key, "#{name} comes twice. Keep one, or begin a new entry.") if pairs.key?(name)
          pairs[name] = [key, resolved(value)]
        end
        _, merged = pairs.delete("<<")
        return pairs unless merged

        if !merged.mapping? || depth > 8
          refuse(merged,
                 "<< needs one other entry. Write the keys out.")
        end
        pairs_of(merged, depth + 1).merge(pairs)
      end

      # What an alias stands for. Any other node is itself.
      def resolved(node)
        unless node.alias?
          @anchors[node.anchor] = node if node.anchor
          return node
        end

        @anchors.fetch(node.anchor) do
          refuse(node, "no earlier value has the anchor &#{Text.clip(node.anchor, 60)}. Write " \
                       "the value out. To leave out many files, use --exclude.")
        end
      end

      def null?(node) = node.scalar? && node.plain && NULL.include?(node.value)

      def text_of(node, what)
        return unless node
        return node.value if node.scalar? && node.tag.nil?

        refuse(node, "#{what} must be plain text. Put it in quotes.")
      end

      def refuse_pattern(line, text)
        refuse_line(line, "#{Text.clip(text.to_s, 80)} is a pattern or a folder, and an entry is " \
                          "for one place. To leave out many files, use --exclude [RULE:]GLOB.")
      end

      def refuse(node, text) = refuse_line(node.start_line + 1, text)

      def refuse_line(line, text) = raise(BadFile, "#{Todo::FILE}:#{line}: #{text}")
    end
  end
end
