# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # The project's files as they are now. They say whether what a todo entry names is still there.
    class Sources
      DEFINITION = /\A(\s*)(?:\w+ )?def (?:\w+\.)?([^\s(;]+)/
      MAKING = /define_(?:singleton_)?method[ (]:?["']?([[:word:]]+[?!=]?)/
      ON_ONE_LINE = /\A\s*(?:\w+ )?def [^\s(;]+(?:\([^)]*\))?\s+=|;\s*end\s*\z/

      attr_reader :root

      # `disk` answers `read`.
      def initialize(root, disk)
        @root = root
        @disk = disk
        @lines = {}
        @code = {}
        @made_methods = {}
      end

      def file?(path) = !lines_of(path).nil?

      # The text of a frame's line, as a todo entry has it, or `nil`.
      def code_at(frame) = TodoEntry.code_of(lines_of(frame.path)&.at(frame.line - 1))

      # Whether there is no such file, or it has no such method.
      def gone?(path, method) = code_in(path, method).nil?

      # How many of the lines of the method have this text. With no method, it is the whole file.
      def count(path, method, code) = code_in(path, method)&.fetch(code, 0) || 0

      private

      def lines_of(path)
        @lines.fetch(path) do
          bytes = @disk.read(Paths.expand(path, root)) unless path.include?("\0")
          @lines[path] = bytes && Paths.utf8(bytes).scrub.lines
        end
      end

      def code_in(path, method)
        code = @code[path] ||= code_by_method(lines_of(path))
        return code[nil] if method.nil?

        # A method that is not made by `def` may be anywhere in the file.
        code.fetch(method) { code[nil] if made_methods(path).key?(method) }
      end

      def made_methods(path)
        @made_methods[path] ||= lines_of(path).to_a.join.scan(MAKING).flatten.tally
      end

      # From each method's name, and from `nil` for the file, to how often it has each text.
      def code_by_method(lines)
        return {} unless lines

        all = Hash.new { |known, method| known[method] = Hash.new(0) }
        method = ending = nil
        lines.each do |line|
          indent, name = DEFINITION.match(line)&.captures
          if name
            method = name
            ending = "#{indent}end"
          end
          code = TodoEntry.code_of(line)
          [nil, method].uniq.each { |owner| all[owner][code] += 1 }
          method = nil if name ? ON_ONE_LINE.match?(line) : line.rstrip == ending
        end
        all
      end
    end
  end
end
