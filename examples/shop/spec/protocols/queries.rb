# frozen_string_literal: true

RSpec.configure do |config|
  config.enforce_protocol ObjectProtocol::Rails.no_repeated_queries
  config.enforce_protocol ObjectProtocol::Rails.no_writes_in_get_requests
end
