# frozen_string_literal: true

class ObjectProtocol
  # `any_args`, `anything` and `hash_including`, for protocols that do not have RSpec's.
  module ArgumentPatterns
    # Mocha's interface, by which one of these works inside a matcher such as `has_entry`.
    module InsideMocha
      def matches?(arguments) = self === arguments.shift

      def to_matcher(*, **) = self

      def mocha_inspect = description
    end

    # One that matches every value.
    class Wildcard
      include InsideMocha

      attr_reader :description

      def initialize(description)
        @description = description
        freeze
      end

      def ===(_other) = true
    end

    ANY_ARGS = Wildcard.new("any_args")
    ANYTHING = Wildcard.new("anything")

    # Other keys are ignored. A key may be a pattern too.
    class HashIncluding
      include InsideMocha

      # The last of the `keys` may be a hash of pairs.
      def initialize(keys, pairs)
        pairs = keys.pop.merge(pairs) if Hash === keys.last
        @expected = keys.to_h { |key| [key, ANYTHING] }.merge(pairs)
      end

      def ===(actual)
        return false unless Hash === actual

        @expected.all? do |key, value|
          actual.any? { |other_key, other| match?(key, other_key) && match?(value, other) }
        end
      end

      def description = "hash_including(#{@expected.inspect})"

      private

      def match?(expected, actual)
        if Array === expected && Array === actual
          expected.size == actual.size && expected.zip(actual).all? { |pair| match?(*pair) }
        elsif Hash === expected && Hash === actual
          expected.size == actual.size && HashIncluding.new([], expected) === actual
        else
          Reflection.same?(expected, actual) || Comparer.match?(expected, actual)
        end
      end
    end
  end
end
