# frozen_string_literal: true

require_relative "reporting/difference"
require_relative "reporting/explanation"
require_relative "reporting/headline"
require_relative "reporting/inspector"
require_relative "reporting/lines"
require_relative "reporting/palette"
require_relative "reporting/report"
require_relative "reporting/text"

class ObjectProtocol
  # Words a verdict. What went wrong has been decided by then, in the core.
  module Reporting
  end
end
