# frozen_string_literal: true

require "minitest"
require "minitest/spec"
require_relative "../object_protocol"
require_relative "adapters/argument_words"
require_relative "adapters/minitest_assertions"
require_relative "adapters/minitest_enforcing"
require_relative "adapters/sending_assertions"

class ObjectProtocol
  ::Minitest::Assertions.include(Adapters::MinitestAssertions, Adapters::SendingAssertions)
  ::Minitest::Expectation.include(Adapters::MinitestExpectations)
  ::Minitest::Test.include(Adapters::ArgumentWords, Adapters::SendingWord)
  ::Minitest::Test.extend(Adapters::TestClasses::Declaration)
  Adapters::MinitestEnforcing.install
  Frameworks.hooked_unasked = false

  private_constant :Adapters
end
