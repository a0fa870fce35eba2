# frozen_string_literal: true

# The command loads this without the extension, so it needs nothing that uses that.
require_relative "errors"
require_relative "support/text"

class ObjectProtocol
  autoload :Finding, "#{__dir__}/finding" unless const_defined?(:Finding, false)

  # What is done with findings once they have been made: merging, excusing, storing and printing.
  module Findings
    # A file that cannot be used. The message names the cause and the fix.
    class BadFile < Error; end

    autoload :Todo, "#{__dir__}/findings/todo"
  end

  private_constant :Findings
end

require_relative "findings/entry"
require_relative "findings/results"
require_relative "findings/text_report"
require_relative "findings/journal"
