# frozen_string_literal: true

begin
  require "rspec/mocks"
  require "rspec/mocks/argument_matchers"
rescue LoadError
  # A suite may use another mocking library, and then has RSpec's composable matchers alone.
end

class ObjectProtocol
  module Adapters
    # Lends RSpec's matchers to a protocol that is defined outside an example.
    class ValueMatchers
      include ::RSpec::Matchers
      include ::RSpec::Mocks::ArgumentMatchers if defined?(::RSpec::Mocks::ArgumentMatchers)
    end
  end
end
