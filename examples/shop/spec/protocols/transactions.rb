# frozen_string_literal: true

RSpec.configure do |config|
  config.enforce_protocol :no_side_effects_in_transactions
end
