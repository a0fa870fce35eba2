# frozen_string_literal: true

require "minitest"
require "minitest/spec"
require_relative "../object_protocol"
require_relative "adapters/minitest_assertions"
require_relative "adapters/minitest_enforcing"

class ObjectProtocol
  ::Minitest::Assertions.include(Adapters::MinitestAssertions)
  ::Minitest::Expectation.include(Adapters::MinitestExpectations)
  ::Minitest::Test.include(Adapters::MinitestEnforcing)
  ::Minitest::Test.extend(Adapters::MinitestEnforcing::Declaration)
  ::Minitest.after_run { Enforcing::Warnings.summarize }
  Frameworks.find_tests_with { Thread.current.thread_variable_get(Adapters::MinitestEnforcing::CURRENT_TEST) }

  private_constant :Adapters
end
