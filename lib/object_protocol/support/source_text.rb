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

    VARIABLE_READ = /@[a-zA-Z_]\w*+(?!\s*(?:\|\|)?=[^=])/
    ONE_LINE_METHOD = /\A\s*def [\w?!]+(\(.*\))? =|;\s*end\s*\z/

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

      # The instance variables that the line reads.
      def variables_read(line) = line.scan(VARIABLE_READ)

      def assigns?(line, variable) = line.match?(/#{variable}\s*(\|\|)?=[^=]/)

      # The lines of the method that the first line begins, up to its `end`.
      def first_method(lines)
        return lines.first(1) if lines.empty? || ONE_LINE_METHOD.match?(lines.first)

        indent = lines.first[/\A\s*/]
        lines.take_while { |text| !text.start_with?("#{indent}end") }
      end
    end
  end
end
