# frozen_string_literal: true

require_relative "matcher"

class ObjectProtocol
  module Adapters
    # `expect(protocol).to be_satisfied_by`
    class BeSatisfiedBy < Matcher
      def initialize(execution, block)
        super()
        @execution = execution
        @block = block
        # RSpec may ask twice, and may ask a clone, which shares this.
        @checks = {}.compare_by_identity
      end

      # A `do` block goes to `to`, which passes it here.
      def matches?(protocol, &block)
        Matching::Check.expect_protocol(protocol)
        @block = block || @block
        binding = protocol.__send__(:bound?) ? protocol.__send__(:cast) : protocol
        checks = @checks[binding] ||= {}.compare_by_identity
        @check = checks[@block] ||= Matching::Check.of(protocol, @execution, @block, "be_satisfied_by")
        @check.satisfied?
      end

      def does_not_match?(protocol, &) = !matches?(protocol, &)

      def description = "be satisfied by the #{@execution ? "execution" : "block"}"
    end
  end
end
