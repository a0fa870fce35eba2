# frozen_string_literal: true

require "rspec/core"
require "rspec/expectations"
require_relative "../object_protocol"
require_relative "checking/sending"
%w[
  matcher be_satisfied_by satisfy_protocol have_message send_to value_matchers rspec_enforcing
].each { |name| require_relative "adapters/#{name}" }

class ObjectProtocol
  # The matchers, which every example group gets.
  module RSpecMatchers
    NOT_GIVEN = Object.new.freeze
    private_constant :NOT_GIVEN

    # Passes if the block sends the message to the receiver, exactly once unless a count is chained.
    # The real method runs, unless `stubbed` is chained. A method of the suite's own with this name
    # wins.
    #
    # @example
    #   expect { logger.log("saved") }.to send_to(device, :<<).with("saved")
    #   expect { deploy }.to send_to(shell, :run).with("git clone").stubbed(true).only
    ruby2_keywords def send_to(*arguments)
      return super if defined?(super)

      Mistake.dropped_block("send_to", Sending::Call::PLACE_FOR_CODE) if block_given?
      call = Sending::Call.new("send_to", arguments, caller_locations(1, 1).first)
      Adapters::SendTo.new([[call]])
    end

    # Passes if the protocol is satisfied by the block, or by an execution that has been recorded.
    #
    # @example
    #   expect(Logging).to be_satisfied_by { logger.log("message") }
    #   expect(Logging).to be_satisfied_by { logger.log_later("message") }.within(2)
    #   expect(Logging).to be_satisfied_by(execution)
    def be_satisfied_by(execution = NOT_GIVEN, &block)
      return Adapters::BeSatisfiedBy.new(nil, block) if NOT_GIVEN.equal?(execution)

      Checking.log_of(execution) unless execution || block
      Adapters::BeSatisfiedBy.new(execution, block)
    end

    # The same the other way round, which composes with `change` and `raise_error`.
    #
    # @example
    #   expect { logger.log("message") }.to satisfy_protocol(Logging)
    def satisfy_protocol(protocol)
      Mistake.dropped_block("satisfy_protocol", "Put the code in expect { }.") if block_given?
      Adapters::SatisfyProtocol.new(protocol)
    end

    # Passes if the execution holds the message, by any of the names. Chain `from`, `to`, `with`, an
    # outcome and a count.
    #
    # @example
    #   expect(execution).to have_message(:find).from(:controller).to(:post).with(1).once
    def have_message(*names, &block)
      Adapters::HaveMessage.new(names, caller_locations(1, 1).first, block)
    end
  end

  Frameworks.matchers = Adapters::ValueMatchers.new
  Frameworks.hooked_unasked = false
  Frameworks.find_tests_with { ::RSpec.current_example }
  ::RSpec.configure do |config|
    config.include RSpecMatchers
    config.extend(Adapters::RSpecEnforcing::Declaration)
    config.singleton_class.include(Adapters::RSpecEnforcing::Declaration)
    Adapters::RSpecEnforcing.install(config)
  end

  private_constant :Adapters
end
