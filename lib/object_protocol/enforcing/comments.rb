# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Tells a comment from the same text in a string, a heredoc, a regexp or after `__END__`.
    #
    # Ruby's own parser decides. A character that is an error in code, and harmless in any literal,
    # is put before the `#`. Ripper would be plainer, but a test may have stubbed `require`, and the
    # program may have a `Ripper` of its own.
    module Comments
      PROBE = "\x01"
      # In `?#` and `%#text#` the sign is part of a literal's own syntax.
      SIGN = /(?<![?%])#/
      PARSE = RubyVM::AbstractSyntaxTree.method(:parse).to_proc

      # The text of `class_eval <<~RUBY` is code, and its comments are real.
      EVALUATED_HEREDOC = /eval[ (]*<<[~-]?["']?(\w+)/
      ERB_TAG = /<%(?!%)[=-]*(.*?)-?%>/m
      # A quoted string, or a comment, in which a quote begins no string.
      STRING_OR_COMMENT = /(?<![[:alnum:]])(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|[\s-]#(?!\{).*/
      # The comments of HTML, and of a script or a style within it.
      MARKUP_COMMENT = %r{(<!--(?!.*-->)|(?<!:)//|/\*).*\z}

      class << self
        # Whether the `#` at this byte of the line begins a comment, or lies in one. In a file that
        # Ruby cannot parse, it does.
        def at?(file, lines, number, offset)
          line = lines[number - 1]
          head = line.byteslice(0, offset)
          tail = line.byteslice(offset..)
          return !quoted?(line, offset) if file.end_with?(".haml", ".slim")

          above = lines.first(number - 1).join
          return !quoted?(line, offset) if in_evaluated_heredoc?(above)

          rest = tail + lines.drop(number).join
          return in_erb?(file, above + head, rest) if file.end_with?(".erb", ".rhtml")

          !parses?(probed(above, head, rest))
        end

        private

        def in_evaluated_heredoc?(above)
          opening = above.rindex(EVALUATED_HEREDOC)
          return false unless opening

          ending = /^\s*#{above[opening..][EVALUATED_HEREDOC, 1]}\s*$/
          !ending.match?(above[opening..])
        end

        # An earlier `#` on the line may have begun the comment.
        def probed(above, head, rest) = "#{above}#{head.gsub(SIGN, "#{PROBE}#")}#{PROBE}#{rest}"

        def in_erb?(file, before, rest)
          above, opening, code = before.rpartition("<%")
          return in_markup_comment?(file, before) if opening.empty? || code.include?("%>")

          earlier, line_break, head = code.rpartition("\n")
          template = probed(above + opening + earlier + line_break, head, rest)
          statements = template.scan(ERB_TAG).flatten.grep_v(/\A#/)
          !parses?("def template\n#{statements.join("\n")}\nend")
        end

        # Outside HTML, a `#` is the usual sign of a comment, as in YAML.
        def in_markup_comment?(file, before)
          !file.end_with?(".html.erb", ".rhtml") || MARKUP_COMMENT.match?(before[/.*\z/])
        end

        def quoted?(line, offset)
          line.scan(STRING_OR_COMMENT) do |found|
            first, past = Regexp.last_match.offset(0)
            return found.start_with?('"', "'") if (first...past).cover?(offset)
          end
          false
        end

        # The program has had the file's warnings once already.
        def parses?(source)
          Helpers.uninterrupted do
            verbosity = $VERBOSE
            $VERBOSE = nil
            PARSE.call(Paths.utf8(source))
            true
          rescue SyntaxError, EncodingError, ArgumentError
            false
          ensure
            $VERBOSE = verbosity
          end
        end
      end
    end
  end
end
