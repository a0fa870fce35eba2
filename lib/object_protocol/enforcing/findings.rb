# frozen_string_literal: true

# The command loads this without the extension, so it needs nothing that uses that.
require_relative "../errors"
require_relative "../support/paths"
require_relative "../support/text"

class ObjectProtocol
  autoload :Finding, Paths.expand("../finding", __dir__) unless const_defined?(:Finding, false)

  # What is done with findings once they have been made: merging, excusing, storing and printing.
  module Findings
    # A file that cannot be used. The message names the cause and the fix.
    class BadFile < Error; end
  end

  private_constant :Findings
end

%w[
  causes entry loop_entry results text_report journal text_file todo_entry todo_reader todo sources
  shelves moves coverage excuses todo_update
].each { |name| require_relative "findings/#{name}" }
