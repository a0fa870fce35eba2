# frozen_string_literal: true

require_relative "finding"
require_relative "enforcing/findings"
require_relative "language/printing"
require_relative "reporting"
%w[
  rule rules reliances test disabling whereabouts wording finding_maker failure handover openings
  binding_doubts enforcement lifting rule_names judge todo_file journal_writer summary
  command_reporter suite_reporter run_doubts ending run
].each { |name| require_relative "enforcing/#{name}" }

class ObjectProtocol
  # Holds protocols against every test of a run. Begin with {Run}.
  module Enforcing
  end
end
