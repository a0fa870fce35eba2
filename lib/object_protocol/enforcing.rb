# frozen_string_literal: true

%w[
  project trail inquiry breach run lease ledger enforcement summary session unit
].each { |name| require_relative "enforcing/#{name}" }

class ObjectProtocol
  # Holds protocols against every unit of work. The adapters say when one begins and ends.
  module Enforcing
    # `rerun` is a command that runs it alone.
    Test = Struct.new(:name, :rerun)
  end
end
