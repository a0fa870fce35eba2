# frozen_string_literal: true

class ObjectProtocol
  module Reporting
    # Finds the part of a message that differs from an expectation, and says it in a line or two.
    class Difference
      WIDTH = 80
      MOST = 2
      DEEPEST = 8
      CHANGED = "it did not match at the time, and has changed since"

      def initialize(check, expectation, sent)
        @check = check
        @expectation = expectation
        @sent = sent
        @lines = Printing::Lines.new(check.log.cast, WIDTH)
      end

      def of(kind)
        return [] unless %i[wrong_arguments wrong_outcome].include?(kind)

        found = (kind == :wrong_arguments ? arguments : outcome).first(MOST)
        found.empty? ? [CHANGED] : found
      end

      private

      def arguments
        list = @expectation.argument_list
        block = []
        block << "no block was passed" if @expectation.block? && !@sent.block_given
        block << "a block was passed" if @expectation.block == false && @sent.block_given
        return block unless list

        block + (count_of(list) || form_of(list) || values_of(list))
      end

      def count_of(list)
        want = list.patterns.size
        have = @sent.arguments.size
        return if list.rest ? have >= want : have == want

        ["expected #{"at least " if list.rest}#{Text.count(want, "argument")}, got #{have}"]
      end

      def form_of(list)
        return unless list.keywords? && !@sent.keywords && Hash === @sent.arguments.last

        ["expected keywords, got a positional hash; write with({ ... }) to take either",
         *values_of(list)]
      end

      def values_of(list)
        extra = @sent.arguments.size - list.patterns.size
        list.patterns.each_with_index.flat_map do |pattern, index|
          index += extra if list.rest && index >= list.rest
          keywords = @sent.keywords && index == @sent.arguments.size - 1
          between(pattern, @sent.arguments[index], keywords ? "keywords" : "argument #{index + 1}")
        end
      end

      def outcome
        wanted = @expectation.outcome
        if wanted.ending == :returning && @sent.ending == :returning
          return between(wanted.pattern, @sent.outcome, "return value")
        end

        values = wanted.values.map { |value| @lines.value(value) }.join(", ")
        ["expected it to #{wanted.ending == :raising ? "raise" : "return"} #{values}, but it " \
         "#{ending}"]
      end

      def ending
        case @sent.ending
        when :returning then "returned #{@lines.value(@sent.outcome)}"
        when :raising then "raised #{Reflection.describe(@sent.outcome)}"
        else "neither returned nor raised"
        end
      end

      def between(expected, actual, place, depth = 0)
        return [] if @check.native.match?(expected, actual)

        inner = depth < DEEPEST ? inside(expected, actual, place, depth + 1) : []
        if inner.empty?
          ["#{place}: expected #{@lines.value(expected)}, got " \
           "#{@lines.value(actual)}"]
        else
          inner
        end
      end

      def inside(expected, actual, place, depth)
        case [expected, actual]
        in [Array, Array] then elements(expected, actual, place, depth)
        in [Hash, Hash] then pairs(expected, actual, place, depth)
        in [String, String] then characters(expected, actual, place)
        else []
        end
      end

      def elements(expected, actual, place, depth)
        if expected.size != actual.size
          return ["#{place}: expected #{Text.count(expected.size, "element")}, got #{actual.size}"]
        end

        index = expected.each_index.find { |at| !@check.native.match?(expected[at], actual[at]) }
        index ? between(expected[index], actual[index], "#{place}[#{index}]", depth) : []
      end

      def pairs(expected, actual, place, depth)
        shared, absent = expected.keys.partition { |key| actual.key?(key) }
        extra = actual.each_key.lazy.reject { |key| expected.key?(key) }.first(MOST)
        values = shared.lazy.flat_map do |key|
          between(expected[key], actual[key], "#{place}[#{@lines.value(key)}]", depth)
        end
        absent.first(MOST).map { |key| "#{place}: lacks the key #{@lines.value(key)}" } +
          extra.map { |key| "#{place}: has the extra key #{@lines.value(key)}" } +
          values.first(MOST)
      end

      # Long strings would be cut before the place at which they differ.
      def characters(expected, actual, place)
        if expected.b == actual.b
          return ["#{place}: expected #{expected.encoding}, got #{actual.encoding}"]
        end
        return [] if [expected, actual].all? { |text| text.bytesize < WIDTH / 2 }

        same = (0..expected.bytesize).bsearch do |size|
          expected.b[0, size + 1] != actual.b[0, size + 1]
        end || 0
        from = [same - 20, 0].max
        parts = [expected, actual].map { |text| @lines.value(text.byteslice(from, 60)) }
        ["#{place}, from byte #{from}: expected #{parts.first}, got #{parts.last}"]
      end
    end
  end
end
