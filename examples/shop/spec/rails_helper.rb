# frozen_string_literal: true

ENV["RAILS_ENV"] = "test"
require_relative "../config/environment"
require "rspec/rails"
require "webmock/rspec"
require "object_protocol/rspec"
require "object_protocol/rails"

ActiveRecord::Schema.verbose = false
load Rails.root.join("db/schema.rb")

# `BUG=mail_in_savepoint rspec` breaks the application in one of the ways in spec/bugs.
require_relative "bugs/#{ENV.fetch("BUG")}" if ENV.key?("BUG")

ObjectProtocol.on_potential_false_positives = :raise

RSpec.configure do |config|
  config.use_transactional_fixtures = true

  config.before do
    stub_request(:post, "https://gateway.test/authorize").to_return do |request|
      { body: "token-#{request.body}" }
    end
    stub_request(:post, %r{https://gateway.test/(capture|void)})
  end
end

# The benchmark runs the same requests with fewer protocols.
ENV.fetch("PROTOCOLS", "*").split(",").each do |pattern|
  Dir["#{__dir__}/protocols/#{pattern}.rb"].each { |file| require file }
end
