# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # A `returning` or a `raising`, with the values that it was given.
    class Outcome
      # No exception, and no message of one, matches any of these.
      PLAIN_VALUES = [NilClass, TrueClass, FalseClass, Symbol, Numeric, Array, Hash, Term].freeze

      attr_reader :ending, :values

      # Yields the text of a mistake.
      def initialize(ending, values)
        @ending = ending
        @values = values.freeze
        return unless ending == :raising

        values.zip([Exception, String]) do |value, wanted|
          next if could_match?(value, wanted)

          yield "raising could never match #{Mistake.show(value)}. Write raising(IOError) or " \
                "raising(IOError, /text/)."
        end
      end

      # What the return value or the exception must match.
      def pattern(values = self.values)
        return values.first if ending == :returning

        error, *message = values
        # As in RSpec's `raise_error`, text on its own is the message.
        if String === error || Regexp === error
          return ->(raised) { Comparer.match?(error, raised.message) }
        end
        return error if message.empty?

        ->(raised) { values.zip([raised, raised.message]).all? { |pair| Comparer.match?(*pair) } }
      end

      def map_values(&) = Outcome.new(ending, values.map(&)) { nil }

      private

      # A class with a `===` of its own may match anything.
      def could_match?(value, wanted)
        return PLAIN_VALUES.none? { |plain| plain === value } unless Class === value

        !(wanted <=> value).nil? || Reflection.written_in_ruby?(value, :===)
      end
    end
  end
end
