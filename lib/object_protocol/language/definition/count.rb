# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # How often a message or a round may come. A `max` of `nil` is no upper end.
    class Count
      WORDS = { once: 1, twice: 2, thrice: 3 }.freeze

      attr_reader :min, :max

      class << self
        # `method` is `:exactly`, `:at_least` or `:at_most`.
        def of_messages(method, number)
          times = Symbol === number ? WORDS[number] : number
          unless natural?(times)
            invalid(method, number, "Give a whole number from 0 up, :once or :twice.")
          end
          new(method == :at_most ? 0 : times, method == :at_least ? nil : times)
        end

        def of_rounds(rounds, word = :repeatedly)
          min, max = Range === rounds ? bounds(rounds) : [rounds, rounds]
          return new(min, max) if natural?(min) && (max.nil? || (natural?(max) && max >= min))

          invalid(word, rounds, "Give a whole number from 0 up, or a range of them such as 1..3.")
        end

        private

        def bounds(range)
          last = range.end unless range.end == Float::INFINITY
          [range.begin || 0, range.exclude_end? && Integer === last ? last - 1 : last]
        end

        def natural?(number) = Integer === number && number >= 0

        def invalid(method, given, fix)
          Mistake.raise(DefinitionError, "#{method}(#{Mistake.show(given)}) is not a count. #{fix}")
        end
      end

      def initialize(min, max)
        @min = min
        @max = max
        freeze
      end

      # As it follows an expectation.
      def to_source
        return ".#{WORDS.key(min)}" if min == max && min.between?(1, 2)

        method, times = bound
        times.between?(1, 2) ? ".#{method}(:#{WORDS.key(times)})" : ".#{method}(#{times}).times"
      end

      # As the argument of `repeatedly` or of a clause, or `nil` for the default.
      def to_argument
        return if min == 1 && max.nil?

        min == max ? min.to_s : "#{min}..#{max}"
      end

      def to_words
        return "any number of times" if min.zero? && max.nil?
        return "#{min} to #{max} times" if min.positive? && max && max != min

        method, times = bound
        "#{"#{method.tr("_", " ")} " unless min == max}#{Text.times(times)}"
      end

      private

      def bound
        return ["at_least", min] unless max

        [min == max ? "exactly" : "at_most", max]
      end
    end
  end
end
