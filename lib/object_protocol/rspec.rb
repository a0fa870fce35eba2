# frozen_string_literal: true

require "rspec/core"
require "rspec/expectations"
require_relative "../object_protocol"
require_relative "adapters/be_satisfied_by"
require_relative "adapters/have_message"
require_relative "adapters/value_matchers"

class ObjectProtocol
  # The matchers, which every example group gets.
  module RSpecMatchers
    # Passes if the protocol is satisfied by the block, or by an execution that has been recorded.
    #
    # @example
    #   expect(Logging).to be_satisfied_by { logger.log("message") }
    #   expect(Logging).to be_satisfied_by(execution)
    def be_satisfied_by(execution = nil, &block) = Adapters::BeSatisfiedBy.new(execution, block)

    # Passes if the execution holds the message. Chain `from`, `to`, `with`, an outcome and a count.
    #
    # @example
    #   expect(execution).to have_message(:find).from(:controller).to(:post).with(1).once
    def have_message(name, &block) = Adapters::HaveMessage.new(name, caller_locations(1, 1).first, block)
  end

  Definition::Scope.matchers = Adapters::ValueMatchers.new
  ::RSpec.configure { |config| config.include RSpecMatchers }

  private_constant :Adapters
end
