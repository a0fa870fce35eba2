# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # The arguments of a `with`. `any_args` and RSpec's `no_args` speak of the list and not of one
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
        problem = take_out_list_matchers if @values.any? { |value| list_matcher?(value) }
        yield problem if problem
      end

      def keywords? = @keywords

      def map_values(&)
        mapped = values.map(&)
        Arguments.new(mapped, keywords? ? mapped.pop : {}) { nil }
      end

      private

      # Looking for RSpec's classes is slow, so the commonest arguments are spared it.
      def list_matcher?(value)
        case value
        when Integer, Symbol, String, Hash then false
        else any_args?(value) || no_args?(value) || ForeignMatchers.optional_arguments?(value)
        end
      end

      def rspec_mocks? = defined?(::RSpec::Mocks::ArgumentMatchers::AnyArgsMatcher)

      def no_args?(value)
        rspec_mocks? && ::RSpec::Mocks::ArgumentMatchers::NoArgsMatcher === value
      end

      def any_args?(value)
        ArgumentPatterns::ANY_ARGS.equal?(value) || ForeignMatchers.any_arguments?(value) ||
          (rspec_mocks? && ::RSpec::Mocks::ArgumentMatchers::AnyArgsMatcher === value)
      end

      def take_out_list_matchers
        if values.any? { |value| ForeignMatchers.optional_arguments?(value) }
          "Mocha's optionally cannot be used here. Write any_args for the rest of the arguments."
        elsif values.any? { |value| no_args?(value) }
          @patterns = []
          "no_args cannot stand beside other arguments. Remove one or the other." if values.size > 1
        else
          @patterns = values.reject { |value| any_args?(value) }
          @rest = values.index { |value| any_args?(value) }
          if patterns.size < values.size - 1
            "any_args can be used only once. Write anything for a single argument."
          end
        end
      end
    end
  end
end
