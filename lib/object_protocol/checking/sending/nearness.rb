# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Measures how far a message is from a call, so that a report can put the nearest first.
    #
    # Each value that differs adds between a half and one. So the message with the fewest
    # differences is the nearest, and among equals the one whose values are most alike.
    class Nearness
      LEAST = 0.5
      DEEPEST = 8
      # A large value is judged by a part of it.
      MOST_ELEMENTS = 50
      MOST_BYTES = 400

      def initialize(check, call)
        @check = check
        @call = call
      end

      # `kind` is that of the miss. A message with the right arguments is nearer than any other.
      def distance(sent, kind)
        of_outcome = kind == :wrong_outcome && @call.outcome.ending == :returning
        return LEAST * squeeze(between(@call.outcome.pattern, sent.outcome, 0)) if of_outcome

        has_wrong_block = !@call.block.nil? && @call.block != sent.block_given
        faults = [kind == :wrong_sender, has_wrong_block].count(true)
        of_arguments(sent.arguments) + (faults * LEAST / 2)
      rescue Mishap
        Float::INFINITY
      end

      private

      def of_arguments(given)
        list = @call.argument_list
        return 0 unless list

        extra = given.size - list.patterns.size
        if list.rest && extra.positive?
          given = given.take(list.rest) + given.drop(list.rest + extra)
        end
        of_lists(list.patterns, given, 0)
      end

      def match?(expected, actual) = @check.native.match?(expected, actual)

      def between(expected, actual, depth)
        return 0 if match?(expected, actual)
        return 1 if depth >= DEEPEST

        word, included = Matchers.call_for(expected)
        if word == "hash_including" && Hash === actual
          return [of_shared_keys(included, actual, depth), LEAST].max
        end

        [of_contents(expected, actual, depth), LEAST].max
      end

      def of_contents(expected, actual, depth)
        case [expected, actual]
        in [Array, Array] then of_lists(expected, actual, depth)
        in [Hash, Hash]
          of_shared_keys(expected, actual, depth) + (actual.keys - expected.keys).size
        in [String | Symbol, String | Symbol] then LEAST * (1 + of_texts(expected, actual))
        in [Integer | Float, Integer | Float] then LEAST * (1 + squeeze((expected - actual).abs))
        else weight(expected)
        end
      end

      # Without the equal ends, one inserted element does not make all the later ones differ.
      def of_lists(expected, actual, depth)
        expected, actual = without_equal_start(expected, actual)
        expected, actual = without_equal_start(expected.reverse, actual.reverse).map(&:reverse)
        shared = [expected.size, actual.size].min
        compared = Array.new([shared, MOST_ELEMENTS].min) do |index|
          between(expected[index], actual[index], depth + 1)
        end
        compared.sum + expected.drop(shared).sum { weight(_1) } + (actual.size - shared)
      end

      def without_equal_start(expected, actual)
        shared = [expected.size, actual.size].min
        start = (0...shared).find { |index| !match?(expected[index], actual[index]) } || shared
        [expected.drop(start), actual.drop(start)]
      end

      def of_shared_keys(expected, actual, depth)
        expected.first(MOST_ELEMENTS).sum do |key, value|
          actual.key?(key) ? between(value, actual[key], depth + 1) : weight(value)
        end
      end

      # From 0 to 1: the share of their pairs of neighbouring bytes that the two do not both have.
      def of_texts(expected, actual)
        wanted, given = [expected, actual].map { |text| byte_pairs(text.to_s.b) }
        shared = wanted.sum { |pair, count| [count, given.fetch(pair, 0)].min }
        1 - (2.0 * shared / (wanted.values.sum + given.values.sum))
      end

      def byte_pairs(text)
        text = text[0, MOST_BYTES / 2] + text[(-MOST_BYTES / 2)..] if text.size > MOST_BYTES
        [nil, *text.bytes, nil].each_cons(2).tally
      end

      # What it costs to lack the value altogether.
      def weight(expected)
        _, included = Matchers.call_for(expected)
        whole = included || expected
        Array === whole || Hash === whole ? whole.size + 1 : 1
      end

      # From 0 to 1, in the same order.
      def squeeze(amount) = amount.to_f.finite? ? amount / (amount + 1.0) : 1
    end
  end
end
