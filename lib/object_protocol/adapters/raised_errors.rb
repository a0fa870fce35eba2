# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # RSpec puts a `raise_error` inside the other matchers of a compound, so for them the block ends
    # normally. It has no way to ask what that one has caught.
    module RaisedErrors
      COMPOUND_FILE = "rspec/matchers/built_in/compound.rb"
      PARTS = %w[@matcher_1 @matcher_2 @base_matcher].map(&:to_sym).freeze

      class << self
        # `block` is what a matcher was given, and has run.
        def behind(block)
          return [] unless Proc === block && block.source_location&.first&.end_with?(COMPOUND_FILE)

          evaluator = block.binding.receiver
          caught_by(evaluator) + behind(Reflection.variable_of(evaluator, :@actual))
        end

        private

        def caught_by(matcher)
          parts = PARTS.filter_map { |name| Reflection.variable_of(matcher, name) }
          [Reflection.variable_of(matcher, :@actual_error), *parts.flat_map { caught_by(_1) }]
            .compact
        end
      end
    end
  end
end
