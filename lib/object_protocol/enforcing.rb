# frozen_string_literal: true

%w[breach warnings run enforcement].each { |name| require_relative "enforcing/#{name}" }

class ObjectProtocol
  # Holds protocols against every test of a suite. The adapters say when a test begins and ends.
  module Enforcing
  end
end
