# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # Compares the values that the extension cannot judge at a glance.
    module Comparer
      # The messages that use up an IO or an Enumerator. All of Enumerable goes through `each`.
      CONSUMING = %i[
        each each_with_index with_index each_with_object with_object next each_line read gets getc readline readlines
      ].freeze

      class << self
        def match?(expected, actual)
          # Not `===`, which a bare `be` answers with another matcher.
          return sparing(actual) { expected.clone.matches?(actual) } if composable?(expected)

          case expected
          when Proc, Range, Regexp, Numeric, Definition::StandIn then expected == actual || expected === actual
          else other_match?(expected, actual)
          end
        end

        def rspec_matcher?(value) = composable?(value) || argument_matcher?(value)

        # The class of `be(object)` and `equal(object)`.
        def identity_matcher = (::RSpec::Matchers::BuiltIn::Equal if defined?(::RSpec::Matchers::BuiltIn))

        private

        def other_match?(expected, actual)
          return sparing(actual) { fresh(expected) === actual } if argument_matcher?(expected)

          # A BasicObject has no `===`.
          expected == actual || ((Kernel === expected || Native.answers?(expected, false, :===)) && expected === actual)
        end

        def composable?(value) = defined?(::RSpec::Matchers::Composable) && ::RSpec::Matchers::Composable === value

        # They have no ancestor in common.
        def argument_matcher?(value)
          defined?(::RSpec::Mocks::ArgumentMatchers) &&
            Watching::Reflection.class_name_of(value).start_with?("RSpec::Mocks::ArgumentMatchers::")
        end

        def sparing(actual, &)
          return yield if Numeric === actual || String === actual

          streams = streams_in(actual)
          streams.empty? ? yield : Native.sparing(streams, CONSUMING, &)
        end

        # RSpec's matchers remember their last value, and some answer for it again.
        def fresh(value)
          return value.clone if composable?(value)

          case value
          when Array then value.map { |element| fresh(element) }
          when Hash then value.transform_values { |element| fresh(element) }
          when Symbol, Numeric, String then value
          else argument_matcher?(value) ? fresh_argument_matcher(value) : value
          end
        end

        def fresh_argument_matcher(matcher)
          matcher.instance_variables.each_with_object(matcher.dup) do |name, copy|
            copy.instance_variable_set(name, fresh(matcher.instance_variable_get(name)))
          end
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
end
