# frozen_string_literal: true

require_relative "version"
require_relative "findings"
%w[
  catalog options formats outputs test_command check report rules
].each { |name| require_relative "command/#{name}" }

class ObjectProtocol
  # The `object_protocol` command. It runs in a process of its own, and never loads the extension.
  module Command
    # The command was called wrongly. The message names the fix.
    class UsageError < Error; end

    autoload :ResultsFile, "#{__dir__}/command/results_file"

    NEW_FINDINGS = 1
    NOT_CHECKED = 2
    TESTS_FAILED = 3

    class << self
      # Returns the exit status.
      def run(arguments)
        options = Options.new(arguments)
        return show(options.answer) if options.answer

        verbs = { "check" => Check, "report" => Report, "rules" => Rules }
        verbs.fetch(options.verb).new(options).run
      rescue Error => e
        say(e.message)
        NOT_CHECKED
      rescue Interrupt, Errno::EPIPE
        NOT_CHECKED
      end

      # Not `warn`, which `ruby -W0` silences.
      def say(text) = $stderr.write("object_protocol: #{Text.clean(text)}\n")

      def status_for(results, tests_passed: true)
        return NEW_FINDINGS unless results.new_findings.empty?
        return NOT_CHECKED unless results.obstacles.empty?

        tests_passed ? 0 : TESTS_FAILED
      end

      private

      def show(text)
        puts text
        0
      end
    end
  end

  private_constant :Command
end
