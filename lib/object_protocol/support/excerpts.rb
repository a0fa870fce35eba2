# frozen_string_literal: true

class ObjectProtocol
  # Finds the lines that a block was written on.
  module Excerpts
    # `text` has those lines, or is `nil` if the file cannot be trusted to have them.
    Excerpt = Struct.new(:path, :method_name, :first_line, :last_line, :text)

    LOADED_AT = Process.clock_gettime(Process::CLOCK_REALTIME)
    # Names, but not one that follows a dot, or that is a symbol, a keyword or a variable.
    BARE_NAME = /(?:(?<=self\.)|(?<=\.\.)|(?<![.@$\w]))[[:alpha:]_][[:word:]]*[?!]?/
    # `driver:` in a call or a hash calls nothing, unless it stands alone for `driver: driver`.
    LABEL = /(?<=[(,{\s])[[:alpha:]_][[:word:]]*[?!]?: +(?=[^\s,)}\]#;])/
    HEREDOC = /<<[~-]?["'`A-Za-z_]/

    @excerpts = {}.compare_by_identity
    @names = {}.compare_by_identity

    class << self
      # `nil` for a block that has no Ruby source. Reading is slow, so the latest answers are kept.
      def of(block)
        code = RubyVM::InstructionSequence.of(block)
        return unless code

        @excerpts.clear if @excerpts.size > 256
        @excerpts[code] ||= Native.quietly { read(code) }
      end

      # Those of the names that the block may call with no receiver.
      def called_names(block, names)
        excerpt = of(block)
        return [] unless excerpt
        return names if excerpt.text.nil?

        @names.clear if @names.size > 256
        mentioned = @names[excerpt] ||= mentioned_in(excerpt.text, block)
        mentioned == :any ? names : names.select { |name| mentioned.key?(name) }
      end

      private

      # The text of a heredoc lies past the line that begins it.
      def mentioned_in(text, block)
        return :any if HEREDOC.match?(text)

        # After a `?`, a name with a colon may be the middle of a conditional.
        text = text.gsub(LABEL, "") unless text.match?(/\s\?/)
        words = text.scan(BARE_NAME).flat_map { |word| [word, word.delete("?!")] }.map(&:to_sym)
        hidden = block.binding.local_variables.reject do |name|
          text.include?("#{name}(") || text.include?("self.#{name}")
        end
        (words - hidden).to_h { |word| [word, true] }
      end

      def read(code)
        last_line = [code.first_lineno, *lines_of(code)].max
        text = text_of(code.absolute_path, code.first_lineno, last_line)
        Excerpt.new(code.path, code.base_label, code.first_lineno, last_line, text)
      end

      def lines_of(code)
        lines = code.trace_points.map(&:first)
        code.each_child { |child| lines.concat(lines_of(child)) }
        lines
      end

      # Code from `eval` has no absolute path. A file that has been edited since the gem was loaded
      # may no longer be what Ruby read.
      def text_of(path, first_line, last_line)
        return if path.nil? || !first_line.positive?
        return unless Native.modified_at(path)&.<=(LOADED_AT)

        lines = Native.read_file(path)&.lines || []
        text = Paths.utf8(lines.first(last_line).drop(first_line - 1).join)
        text if text.valid_encoding? && !text.empty?
      end
    end
  end
end
