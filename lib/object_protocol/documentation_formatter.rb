# frozen_string_literal: true

require "rspec/core"
require_relative "rspec"
require_relative "documenting/page"

class ObjectProtocol
  # Writes one Markdown page with every protocol that the suite checked.
  #
  #   rspec --format ObjectProtocol::DocumentationFormatter --out PROTOCOLS.md
  class DocumentationFormatter
    ::RSpec::Core::Formatters.register self, :start, :example_started, :example_finished, :message,
                                       :close

    # @api private
    def initialize(output)
      @output = output
      @page = Documenting::Page.new
      @verdicts = nil
    end

    # @api private
    def start(_notification)
      Checking.listener = lambda do |check|
        definition = check.definition
        @page.add_taken(check) if check.satisfied?
        # Outside an example, as in `before(:context)`, there is no result to show.
        @verdicts ? (@verdicts[definition] ||= []) << check.satisfied? : @page.add(definition)
      end
    end

    # @api private
    def example_started(_notification)
      @verdicts = {}.compare_by_identity
    end

    # @api private
    def example_finished(notification)
      example = notification.example
      status = example.execution_result.status
      @verdicts&.each do |definition, verdicts|
        result = status == :passed && verdicts.none? ? "passed, by not satisfying it" : status.to_s
        @page.add(definition, [example.full_description, result])
      end
      @verdicts = nil
    end

    # Without this RSpec would write its own notices, such as the filters in force, into the page.
    #
    # @api private
    def message(notification) = warn(notification.message)

    # @api private
    def close(_notification)
      Checking.listener = nil
      enforcements = CurrentRun.wanted? ? CurrentRun.get.enforcements : []
      enforcements.each { |one| @page.add_enforced(one.definition, one.exercised) }
      @output.write(@page.to_s)
      @output.flush
    end
  end
end
