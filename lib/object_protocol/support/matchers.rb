# frozen_string_literal: true

class ObjectProtocol
  # Recognises RSpec's matchers, and looks inside them. RSpec has no interface for their parts, so
  # these are found among their instance variables.
  module Matchers
    # How `have_attributes` and its aliases describe themselves, and its negations do not.
    ATTRIBUTES = /\A(an object )?hav(e|ing) attributes /

    # The latest matchers in which `fresh` has found nothing to copy. Looking is slow.
    @stateless = Cache.new(256, by_identity: true)

    class << self
      def matcher?(value) = composable?(value) || for_arguments?(value)

      def composable?(value)
        defined?(::RSpec::Matchers::Composable) && ::RSpec::Matchers::Composable === value
      end

      # Those of rspec-mocks have no ancestor in common.
      def for_arguments?(value)
        return true if ArgumentPatterns::HashIncluding === value
        return true if ArgumentPatterns::Wildcard === value

        defined?(::RSpec::Mocks::ArgumentMatchers) &&
          Reflection.class_name_of(value).start_with?("RSpec::Mocks::ArgumentMatchers::")
      end

      # The class of `be(object)` and `equal(object)`.
      def identity_matcher
        (::RSpec::Matchers::BuiltIn::Equal if defined?(::RSpec::Matchers::BuiltIn))
      end

      # The name and the hash that a matcher was made with, for the two whose descriptions are not
      # Ruby.
      def call_for(value)
        if for_arguments?(value) && value.class.name.match?(/::HashIncluding(Matcher)?\z/)
          ["hash_including", value.instance_variable_get(:@expected)]
        elsif composable?(value) && value.respond_to?(:description) &&
              ATTRIBUTES.match?(value.description)
          ["having_attributes", value.expected]
        end
      end

      # A matcher remembers its last value, and some answer for it again.
      def fresh(value)
        return value if @stateless[value]

        copy = map(value) { |part, _| composable?(part) ? part.clone : part }
        @stateless[value] = true if Reflection.same?(copy, value)
        copy
      end

      # Yields each part of a value, and whether it lies inside a matcher or is a hash's key. What
      # holds a part that the block has replaced is copied. The rest stays the very same object.
      def map(value, searched = false, open = nil, &) # rubocop:disable Style/OptionalBooleanParameter
        replaced = yield(value, searched)
        unless Reflection.same?(replaced, value) && container?(value) && !open&.key?(value)
          return replaced
        end

        (open ||= {}.compare_by_identity)[value] = true
        mapped = map_parts(value, searched, open, &)
        open.delete(value)
        mapped
      end

      def parts_of(value)
        found = []
        map(value) do |part, _|
          found << part
          part
        end
        found
      end

      # The methods that matchers such as `be_empty` and `having_attributes` would call on a value.
      # Each is a list of the names that will do.
      def methods_asked_by(values)
        unless defined?(::RSpec::Matchers::BuiltIn) && values.any? { |value| container?(value) }
          return []
        end

        built_in = ::RSpec::Matchers::BuiltIn
        parts_of(values).flat_map do |part|
          case part
          when built_in::HaveAttributes then part.expected.keys.map { |key| [key.to_sym] }
          when built_in::BePredicate, built_in::Has then predicate_of(part)
          else []
          end
        end
      end

      private

      # `be_exist` asks for `exists?` if there is no `exist?`.
      def predicate_of(matcher)
        name = matcher.__send__(:predicate) if matcher.respond_to?(:predicate, true)
        name ? [[name.to_sym, name.to_s.sub(/\?\z/, "s?").to_sym]] : []
      end

      def container?(value)
        case value
        when Array, Hash then true
        when Symbol, Numeric, String, Module, Proc, nil, true, false then false
        else matcher?(value)
        end
      end

      def map_parts(value, searched, open, &block)
        case value
        when Array
          rebuilt(value) { value.map { |part| map(part, searched, open, &block) } } || value
        when Hash then map_pairs(value, searched, open, &block)
        else map_matcher(value, open, &block)
        end
      end

      def map_pairs(hash, searched, open, &block)
        keys = rebuilt(hash.keys) { hash.keys.map { |key| map(key, true, open, &block) } }
        values = rebuilt(hash.values) do
          hash.values.map { |part| map(part, searched, open, &block) }
        end
        keys || values ? (keys || hash.keys).zip(values || hash.values).to_h : hash
      end

      # An alias of a matcher would pass reflection on to the matcher, and so hide it.
      def map_matcher(matcher, open, &block)
        names = Reflection.call(matcher, :instance_variables) -
                %i[@actual @matcher_execution_context]
        parts = names.map { |name| Reflection.call(matcher, :instance_variable_get, name) }
        mapped = rebuilt(parts) { parts.map { |part| map(part, true, open, &block) } }
        return matcher unless mapped

        copy = Reflection.call(matcher, :clone)
        names.zip(mapped) { |name, part| Reflection.call(copy, :instance_variable_set, name, part) }
        copy
      end

      # The block's list, or `nil` if it holds the very same objects.
      def rebuilt(parts)
        mapped = yield
        unless mapped.each_index.all? { |index| Reflection.same?(mapped[index], parts[index]) }
          mapped
        end
      end
    end
  end
end
