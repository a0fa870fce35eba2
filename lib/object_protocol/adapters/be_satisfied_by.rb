# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # `expect(protocol).to be_satisfied_by`
    class BeSatisfiedBy < Matcher
      def initialize(execution, block)
        super()
        @execution = execution
        @own_block = @block = block
        @within = nil
        # RSpec may ask twice, and may ask a clone, which shares this.
        @results = {}.compare_by_identity
      end

      # Goes on watching after the block, until the protocol is satisfied or the time is up.
      def within(seconds, &block)
        @within = seconds.nil? ? Mistake.wrong_type(nil, "a number of seconds.") : seconds
        @own_block = @block = take(block) if block
        self
      end

      # A `do` block goes to `to`, which passes it here.
      def matches?(protocol, &block) = result_for(protocol, block).passes?(true)

      def does_not_match?(protocol, &block) = result_for(protocol, block).passes?(false)

      def description = "be satisfied by the #{@execution ? "execution" : "block"}"

      private

      def take(block)
        return block unless @own_block

        Mistake.raise(ArgumentError, "be_satisfied_by was given two blocks, and would run only " \
                                     "one. Put all the code in the first.")
      end

      def result_for(protocol, block)
        internals = Checking::Internals.of(protocol)
        @block = take(block) if block
        key = internals.bound? ? internals.cast : protocol
        results = @results[key] ||= {}.compare_by_identity
        @result = results[@block] ||= Checking.run(protocol, @execution, @block, "be_satisfied_by",
                                                   within: @within)
      end
    end
  end
end
