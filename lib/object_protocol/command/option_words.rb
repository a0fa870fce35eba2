# frozen_string_literal: true

class ObjectProtocol
  module Command
    # Turns options as people type them into the words that OptionParser takes.
    module OptionWords
      # All up to a `#` that begins a word outside quotes.
      BEFORE_COMMENT = /\A(?:"(?:\\.|[^"\\])*+"|'[^']*+'|\\.|(?<=\S)#|[^#])*+/

      class << self
        def in_file(text)
          require "shellwords"
          words = text.lines.flat_map { |line| Shellwords.split(line[BEFORE_COMMENT]) }
          with_lists_joined(words)
        end

        # OptionParser refuses a word that is not valid in its encoding, as a path may be.
        def in_arguments(arguments)
          words = with_lists_joined(arguments.map { |argument| Paths.utf8(argument) })
          words.map { |word| word.valid_encoding? ? word : word.b }
        end

        private

        # `--except a, b` comes as three words.
        def with_lists_joined(words)
          words.each_with_object([]) do |word, joined|
            if continues_a_list?(joined, word)
              joined[-1] += word
            else
              joined << word
            end
          end
        end

        def continues_a_list?(earlier, word)
          return false if earlier.empty? || word.start_with?("-")

          is_list = earlier.last.b.match?(/\A--(only|except|also)=/) ||
                    earlier[-2]&.b&.match?(/\A--(only|except|also)\z/)
          is_list && (earlier.last.end_with?(",") || word.start_with?(","))
        end
      end
    end
  end
end
