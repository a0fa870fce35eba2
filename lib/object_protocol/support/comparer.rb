# frozen_string_literal: true

class ObjectProtocol
  # Compares the values that the extension cannot judge at a glance.
  module Comparer
    # The messages that use up an IO or an Enumerator. All of Enumerable goes through `each`.
    CONSUMING = %i[
      each each_with_index with_index each_with_object with_object next each_line read gets getc
      readline readlines
    ].freeze

    # The methods that Ruby would call on a stranger, to compare a literal of each class with it.
    CONVERSIONS = {
      String => %i[to_str], Regexp => %i[to_str], Array => %i[to_ary], Hash => %i[to_hash],
      Numeric => %i[== coerce],
      Range => %i[== <=> coerce to_str], Time => %i[<=>]
    }.transform_values { |names| [*names, :method_missing, :respond_to?, :respond_to_missing?] }
      .freeze

    class << self
      def match?(expected, actual)
        return expected == actual || expected === actual if Proc === expected
        # Not `===`, which a bare `be` answers with another matcher.
        return sparing(actual) { expected.clone.matches?(actual) } if Matchers.composable?(expected)

        case expected
        when Range then range_match?(expected, actual)
        when Regexp, Numeric, Term then expected == actual || expected === actual
        else other_match?(expected, actual)
        end
      end

      # `:later` if comparing would send the value a message that might act, `:useless` if it could
      # only say no, and otherwise `nil`.
      def need_to_ask(expected, actual)
        # Not `===`, which ActiveSupport redefines for `Time` to ask the value.
        given, wanted = [actual, expected].map { |value| Reflection.class_of(value) }
        literal, names = CONVERSIONS.find { |klass, _| wanted <= klass }
        return if literal.nil? || plain?(given, literal) || own_equality?(expected, literal)

        names.any? { |name| Reflection.own_method?(actual, name) } ? :later : :useless
      end

      private

      def plain?(given, literal) = given <= literal || given <= Numeric || given == Time

      def own_equality?(expected, literal)
        !expected.instance_of?(literal) && %i[== ===].any? do |name|
          Reflection.written_in_ruby?(expected, name)
        end
      end

      # ActiveSupport's `===` takes a range too, and in some versions raises for an endless one.
      def range_match?(expected, actual)
        expected == actual || expected === actual
      rescue RangeError
        Range === actual ? false : raise
      end

      def other_match?(expected, actual)
        if Matchers.for_arguments?(expected)
          return sparing(actual) { Matchers.fresh(expected) === actual }
        end

        family = ForeignMatchers.family_of(expected)
        return sparing(actual) { ForeignMatchers.match?(family, expected, actual) } if family

        # A BasicObject has no `===`.
        expected == actual ||
          ((Kernel === expected || Reflection.answers?(expected, :===)) && expected === actual)
      end

      def sparing(actual, &)
        return yield if Numeric === actual || String === actual

        streams = streams_in(actual)
        streams.empty? ? yield : Native.sparing(streams, CONSUMING, &)
      end

      # What a matcher such as `include` or `all` would use up by iterating.
      def streams_in(value, depth = 3)
        case value
        when IO, Enumerator then [value]
        when Hash then streams_in(value.values, depth)
        when Array then depth.zero? ? [] : value.flat_map { |part| streams_in(part, depth - 1) }
        else defined?(::StringIO) && ::StringIO === value ? [value] : []
        end
      end
    end
  end
end
