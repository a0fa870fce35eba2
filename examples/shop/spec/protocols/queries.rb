# frozen_string_literal: true

RSpec.configure do |config|
  config.enforce_protocol :no_repeated_queries
  config.enforce_protocol :no_writes_in_get_requests
end
