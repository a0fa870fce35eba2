# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # The arguments of a `with`. RSpec's `any_args` and `no_args` speak of the list and not of one
    # value, so they are taken out here.
    class Arguments
      # As written, with any keywords last.
      attr_reader :values

      # One for each argument, and the position at which any number of others may stand.
      attr_reader :patterns, :rest

      # Yields the text of a mistake.
      def initialize(values, keywords)
        @keywords = !keywords.empty?
        @values = (@keywords ? values << keywords.freeze : values).freeze
        @patterns = @values
        @rest = nil
        return unless defined?(::RSpec::Mocks::ArgumentMatchers::AnyArgsMatcher)

        problem = take_out_list_matchers(::RSpec::Mocks::ArgumentMatchers)
        yield problem if problem
      end

      def keywords? = @keywords

      def map_values(&)
        mapped = values.map(&)
        Arguments.new(mapped, keywords? ? mapped.pop : {}) { nil }
      end

      private

      def take_out_list_matchers(matchers)
        if values.any?(matchers::NoArgsMatcher)
          @patterns = []
          "no_args cannot stand beside other arguments. Remove one or the other." if values.size > 1
        elsif values.any?(matchers::AnyArgsMatcher)
          @patterns = values.grep_v(matchers::AnyArgsMatcher)
          @rest = values.index { |value| matchers::AnyArgsMatcher === value }
          if patterns.size < values.size - 1
            "any_args can be used only once. Write anything for a single argument."
          end
        end
      end
    end
  end
end
