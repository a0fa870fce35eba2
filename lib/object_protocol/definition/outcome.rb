# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # A `returning` or a `raising`, with the values that it was given.
    class Outcome
      attr_reader :ending, :values

      def initialize(ending, values)
        @ending = ending
        @values = values.freeze
      end

      # What the return value or the exception must match.
      def pattern
        return values.first if ending == :returning

        error, *message = values
        # As in RSpec's `raise_error`, text on its own is the message.
        return ->(raised) { Matching::Comparer.match?(error, raised.message) } if String === error || Regexp === error
        return error if message.empty?

        ->(raised) { values.zip([raised, raised.message]).all? { |pair| Matching::Comparer.match?(*pair) } }
      end
    end
  end
end
