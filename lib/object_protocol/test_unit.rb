# frozen_string_literal: true

require "test/unit"
require_relative "../object_protocol"
require_relative "adapters/argument_words"
require_relative "adapters/sending_assertions"
require_relative "adapters/test_unit_enforcing"

class ObjectProtocol
  ::Test::Unit::Assertions.include(Adapters::SendingAssertions)
  ::Test::Unit::TestCase.include(Adapters::ArgumentWords, Adapters::SendingWord)
  ::Test::Unit::TestCase.extend(Adapters::TestClasses::Declaration)
  Adapters::TestUnitEnforcing.install
  Frameworks.hooked_unasked = false

  private_constant :Adapters
end
