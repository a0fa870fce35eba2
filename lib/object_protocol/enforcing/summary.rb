# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # What a run without the command says when it ends, of the findings that no test has reported.
    class Summary
      def self.fail_with(findings)
        results = Findings::Results.new
        results.counts_test_code = true
        findings.each { |finding| results.add(finding) }
        return if results.new_findings.empty? && results.without_verdict.empty?

        lines = Findings::TextReport.new(results).sections + results.without_verdict.map(&:to_s)
        error = Error.new("These breaches of enforced protocols were known only after their " \
                          "tests had ended.\n\n#{lines.join("\n")}")
        error.set_backtrace(results.new_findings.first(1).flat_map(&:calls).map(&:to_s))
        raise error, cause: nil
      end

      def initialize(journal)
        @warned, @failed = journal.take_by_severity
        @warned.counts_test_code = true
      end

      # Prints the findings of the protocols that only warn, and raises for those of the others.
      def deliver
        if @warned.new_findings.any? || @warned.without_verdict.any?
          $stderr.write("\nobject_protocol: tests broke these protocols, which only warn.\n\n" \
                        "#{Findings::TextReport.new(@warned)}")
        end
        Summary.fail_with(@failed)
      end
    end
  end
end
