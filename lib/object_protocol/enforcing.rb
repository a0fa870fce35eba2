# frozen_string_literal: true

require_relative "finding"
require_relative "enforcing/findings"
require_relative "language/printing"
%w[
  rule rules reliances test disabling whereabouts wording finding_maker handover openings
  binding_doubts enforcement lifting rule_names judge todo_file journal_writer
  command_reporter run_doubts ending run
].each { |name| require_relative "enforcing/#{name}" }

class ObjectProtocol
  # Holds protocols against every test of a run. Begin with {Run}.
  module Enforcing
    # What it takes to fail a test, or to print a report. The command's own rules do neither. It is
    # loaded ahead, since a test may stub anything.
    def self.load_reports
      Findings.load_all
      require_relative "reporting"
      %w[failure summary suite_reporter].each { |name| require_relative "enforcing/#{name}" }
    end
  end
end
