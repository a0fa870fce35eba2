# frozen_string_literal: true

require_relative "../object_protocol"
require_relative "adapters/cucumber_enforcing"

class ObjectProtocol
  Adapters::CucumberEnforcing.install

  private_constant :Adapters
end
