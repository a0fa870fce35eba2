# frozen_string_literal: true

%w[
  palette difference headline rows clauses explanation listing report
].each { |name| require_relative "reporting/#{name}" }

class ObjectProtocol
  # Words a verdict. What went wrong has been decided by then, in the core.
  module Reporting
  end
  # Requiring the file of an autoloaded constant makes that public again.
  private_constant :Reporting
end
