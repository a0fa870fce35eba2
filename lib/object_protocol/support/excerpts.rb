# frozen_string_literal: true

class ObjectProtocol
  # Finds the lines that a block was written on.
  module Excerpts
    # `text` has those lines, or is `nil` if the file cannot be trusted to have them.
    Excerpt = Struct.new(:path, :method_name, :first_line, :last_line, :text)

    LOADED_AT = Process.clock_gettime(Process::CLOCK_REALTIME)

    @excerpts = Cache.new(256, by_identity: true)
    @names = Cache.new(256, by_identity: true)

    class << self
      # `nil` for a block that has no Ruby source. Reading is slow, so the latest answers are kept.
      def of(block)
        code = RubyVM::InstructionSequence.of(block)
        return unless code

        @excerpts[code] ||= Quiet.run { read(code) }
      end

      # Those of the names that the block may call with no receiver.
      def called_names(block, names)
        excerpt = of(block)
        return [] unless excerpt
        return names if excerpt.text.nil?

        mentioned = @names[excerpt] ||= mentioned_in(excerpt.text, block)
        mentioned == :any ? names : names.select { |name| mentioned.key?(name) }
      end

      private

      # The text of a heredoc lies past the line that begins it.
      def mentioned_in(text, block)
        return :any if SourceText.heredoc?(text)

        hidden = block.binding.local_variables.reject do |name|
          SourceText.plainly_calls?(text, name)
        end
        (SourceText.bare_names(text) - hidden).to_h { |word| [word, true] }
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
        return unless FileSystem.modified_at(path)&.<=(LOADED_AT)

        lines = FileSystem.lines(path)
        text = Paths.utf8(lines.first(last_line).drop(first_line - 1).join)
        text if text.valid_encoding? && !text.empty?
      end
    end
  end
end
