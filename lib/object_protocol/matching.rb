# frozen_string_literal: true

require_relative "matching/check"
require_relative "matching/comparer"
require_relative "matching/negatives"

class ObjectProtocol
  # Asks the extension for a verdict, and refuses any that could be an accident.
  module Matching
  end
end
