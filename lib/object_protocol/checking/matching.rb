# frozen_string_literal: true

require_relative "matching/diagnosis"
require_relative "matching/blocks"
require_relative "matching/check"

class ObjectProtocol
  # Asks the extension for a verdict.
  module Matching
  end
end
