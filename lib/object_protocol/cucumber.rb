# frozen_string_literal: true

require_relative "../object_protocol"
require_relative "adapters/cucumber_enforcing"

class ObjectProtocol
  Adapters::CucumberEnforcing.install
  Frameworks.hooked_unasked = false

  private_constant :Adapters
end
