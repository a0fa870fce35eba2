# frozen_string_literal: true

require_relative "printing/lambdas"
require_relative "printing/code"
require_relative "printing/lines"
require_relative "printing/bracketed"
require_relative "printing/source"

class ObjectProtocol
  # Writes values, expectations and messages as the Ruby that a person would write.
  module Printing
  end
  # Requiring the file of an autoloaded constant makes that public again.
  private_constant :Printing
end
