# frozen_string_literal: true

class ObjectProtocol
  # Picks names and expressions out of a few lines of Ruby, which need not parse by themselves. It
  # goes by patterns, so its answers are good guesses. The text must be valid UTF-8.
  module SourceText
    # Names, but not one that follows a dot, or that is a symbol, a keyword or a variable.
    BARE_NAME = /(?:(?<=self\.)|(?<=\.\.)|(?<![.@$\w]))[[:alpha:]_][[:word:]]*[?!]?/
    # `driver:` in a call or a hash calls nothing, unless it stands alone for `driver: driver`.
    LABEL = /(?<=[(,{\s])[[:alpha:]_][[:word:]]*[?!]?: +(?=[^\s,)}\]#;])/
    HEREDOC = /<<[~-]?["'`A-Za-z_]/

    LAMBDAS_PARAMETERS = /\A->([^{]*?)(\{|\bdo\b)/
    BLOCKS_PARAMETERS = /\A\S+\s*\|(.*?)\|/

    EXPRESSION = /(?:[@$:\w.]|\([^()]*\)|\[[^\[\]]*\])+?/
    SENDER = /(?:\.from\(|\bfrom: )(#{EXPRESSION})\s*(?:[,)]|do\b|\z)/

    # What a loop over these is over is known from the source: words, a constant's, or an enum's.
    FIXED_LIST = /
      %[wi][\[({] | \[\s*["':][^\]]*\]\s*\.(?:each|map|index|flat|sum|to_h|select) |
      \b[A-Z][A-Z_\d]+\.(?:each|map|index|flat|sum|to_h|keys|values|select) |
      \b[A-Z]\w*\.\w+s\.(?:keys|each_key)\b
    /x
    ENDS_UNFINISHED = /[.,\\(]\s*\z/
    GOES_ON = /\A\s*(?:&?\.|\))/

    class << self
      def heredoc?(text) = HEREDOC.match?(text)

      # The words that may be calls with no receiver, each with and without its `?` or `!`.
      def bare_names(text)
        # After a `?`, a name with a colon may be the middle of a conditional.
        text = text.gsub(LABEL, "") unless text.match?(/\s\?/)
        text.scan(BARE_NAME).flat_map { |word| [word, word.delete("?!")] }.map(&:to_sym)
      end

      # Whether the name is written so that a local variable cannot hide the method.
      def plainly_calls?(text, name) = text.include?("#{name}(") || text.include?("self.#{name}")

      # The names of the parameters of the lambda or block that the text begins with.
      def parameters(text)
        list = text[text.start_with?("->") ? LAMBDAS_PARAMETERS : BLOCKS_PARAMETERS, 1]
        list.to_s.gsub(/[=:][^,]*/, "").scan(/\w+/)
      end

      # The `shop` of each `.from(shop)` and `from: shop`.
      def senders(line) = line.scan(SENDER).flatten

      # The `db` of each `send_to(db, :insert)`, for the word `send_to` and the message `insert`.
      def receivers(line, word, message)
        name = Regexp.escape(message)
        line.scan(/\b#{word}[ (]\s*(#{EXPRESSION})\s*,\s*:?["']?#{name}(?![\w?!=])/).flatten
      end

      def fixed_loop?(line) = FIXED_LIST.match?(line)

      # Whether the line calls the method, and does more with its value than ask these questions.
      def hands_on?(line, name, questions)
        line.scan(/(?<![\w@:$])#{Regexp.escape(name)}(?![\w?!:])(?:&?\.([\w?!]+)|\s*(<<|=[^=]))?/)
          .any? { |called, operator| operator.nil? && !questions.include?(called) }
      end

      # The indexes of the lines of the statement that has the line of this number.
      def statement_at(lines, number)
        is_joined = lambda { |index|
          ENDS_UNFINISHED.match?(lines[index - 1]) || GOES_ON.match?(lines[index])
        }
        first = last = (number - 1).clamp(0, [lines.size - 1, 0].max)
        first -= 1 while first.positive? && is_joined.call(first)
        last += 1 while last + 1 < lines.size && is_joined.call(last + 1)
        first..last
      end

      # The indexes of the lines from the nearest `def` above to the end of this line's statement.
      def method_up_to(lines, number)
        statement = statement_at(lines, number)
        first = statement.begin.downto(0).find { |index| lines[index].to_s.match?(/\A\s*def /) }
        (first || statement.begin)..statement.end
      end

      # Whether the one statement may be skipped where the other runs. Each is some lines.
      def conditional?(statement, other)
        indents = [statement, other].map { |lines| lines.first.to_s[/\A\s*/].size }
        indents.first > indents.last || statement.join.match?(/\S\s+(?:if|unless|\?)\s/)
      end

      # Whether the line's statement is the last of its method, and is no assignment.
      def returned?(lines, number)
        statement = statement_at(lines, number)
        return true if lines[statement.begin].to_s.match?(/\A\s*def [\w.?!]+(\(.*\))? = [^@]/)

        is_assignment = lines[statement.begin].to_s.match?(/\A\s*(?:[@\w.]+\s*\|*=|[\[{])/)
        !is_assignment && lines[statement.end + 1].to_s.strip == "end"
      end
    end
  end
end
