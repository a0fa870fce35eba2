# frozen_string_literal: true

require "minitest"
require "minitest/spec"
require_relative "../object_protocol"

class ObjectProtocol
  # The assertions, which every Minitest test gets.
  module MinitestAssertions
    # Passes if the protocol is satisfied by the block, or by an execution that has been recorded.
    #
    # @example
    #   assert_satisfies(Logging.bound_to(device:, logger:)) { logger.log("message") }
    def assert_satisfies(protocol, execution = nil, &block)
      check = Matching::Check.of(protocol, execution, block, "assert_satisfies")
      assert check.satisfied?, MinitestReport.of(check)
    end

    # Passes if it is not.
    def refute_satisfies(protocol, execution = nil, &block)
      check = Matching::Check.of(protocol, execution, block, "refute_satisfies")
      assert !check.satisfied?, MinitestReport.of(check)
    end
  end

  # The same, for `_(protocol)` in a spec.
  module MinitestExpectations
    # @see MinitestAssertions#assert_satisfies
    def must_be_satisfied_by(execution = nil, &) = ctx.assert_satisfies(target, execution, &)

    # @see MinitestAssertions#refute_satisfies
    def wont_be_satisfied_by(execution = nil, &) = ctx.refute_satisfies(target, execution, &)
  end

  # A message that Minitest builds only on failure. Its one setting for colour is `--pride`.
  module MinitestReport
    def self.of(check)
      -> { Reporting::Report.new(check, colour: defined?(::Minitest::PrideIO) && ::Minitest::PrideIO.pride?).to_s }
    end
  end

  ::Minitest::Assertions.include(MinitestAssertions)
  ::Minitest::Expectation.include(MinitestExpectations)

  private_constant :MinitestAssertions, :MinitestExpectations, :MinitestReport
end
