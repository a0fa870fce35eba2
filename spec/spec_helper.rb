# frozen_string_literal: true

require "object_protocol/rspec"

Dir[File.join(__dir__, "support/*.rb")].each { |file| require file }

RSpec.configure do |config|
  config.disable_monkey_patching!
  config.order = :random
  config.fail_if_no_examples = true
  # Reports are compared whole, so a terminal must not colour them.
  config.before { allow(config).to receive(:color_enabled?).and_return(false) }
end
