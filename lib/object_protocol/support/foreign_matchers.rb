# frozen_string_literal: true

class ObjectProtocol
  # The matchers of Mocha, RR and WebMock, and those that have only RSpec's `matches?`. None of them
  # answers `===`, so each would match nothing if it were compared as a value.
  module ForeignMatchers
    class << self
      # `:mocha`, `:rr`, `:webmock`, `:rspec`, or `nil` for any other value.
      def family_of(value)
        return if Module === value || Matchers.matcher?(value)
        return :rr if from?(value, "RR::WildcardMatchers::")
        return :webmock if from?(value, "WebMock::Matchers::Hash")
        return unless Reflection.answers?(value, :matches?)
        return :mocha if mocha?(value)

        :rspec if Reflection.answers?(value, :failure_message)
      end

      def match?(family, matcher, actual)
        case family
        when :mocha then matcher.matches?([actual])
        when :rr then rr_match?(matcher, actual)
        when :webmock then Hash === actual && matcher == with_string_keys(actual)
        else matcher == actual || matcher === actual || matcher.clone.matches?(actual)
        end
      end

      def description(family, matcher)
        return matcher.mocha_inspect if family == :mocha

        Reflection.answers?(matcher, :description) ? matcher.description : matcher.inspect
      end

      # Mocha's `any_parameters`, which speaks of the whole list.
      def any_arguments?(value) = from?(value, "Mocha::ParameterMatchers::AnyParameters")

      # Mocha's `optionally`, which speaks of the rest of the list.
      def optional_arguments?(value) = from?(value, "Mocha::ParameterMatchers::Optionally")

      private

      def from?(value, prefix) = Reflection.class_name_of(value).start_with?(prefix)

      # A suite's own matchers descend from Mocha's: from a class, or from Mocha 3 on from a module.
      def mocha?(value)
        ancestors = Reflection.ancestors_of(Reflection.class_of(value))
        ancestors.any? do |mod|
          Reflection.any_name_of(mod)&.start_with?("Mocha::ParameterMatchers::Base")
        end
      end

      # RR's own `hash_including` takes no pattern for a value, not even RR's own `anything`.
      def rr_match?(matcher, actual)
        return true if matcher.wildcard_match?(actual)

        from?(matcher, "RR::WildcardMatchers::HashIncluding") &&
          ArgumentPatterns::HashIncluding.new([], matcher.expected_hash) === actual
      end

      # WebMock has done the same to the keys that it expects.
      def with_string_keys(hash)
        ::WebMock::Util::HashKeysStringifier.stringify_keys!(hash, deep: true)
      end
    end
  end
end
