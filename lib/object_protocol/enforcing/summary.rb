# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # What a run without the command says when it ends, of the findings that no test has reported.
    class Summary
      def initialize(results, enforcements)
        @results = results
        @results.counts_test_code = true
        @warning_names = enforcements.select(&:only_warn?).map(&:name)
      end

      # Prints the findings of the protocols that only warn, and raises for those of the others.
      def deliver
        warned, failed = @results.split_rules { |name| @warning_names.include?(name) }
        if warned.new_findings.any? || warned.without_verdict.any?
          $stderr.write("\nobject_protocol: tests broke these protocols, which only warn.\n\n" \
                        "#{Findings::TextReport.new(warned)}")
        end
        fail_with(failed) if failed.new_findings.any? || failed.without_verdict.any?
      end

      private

      def fail_with(results)
        lines = Findings::TextReport.new(results).sections + results.without_verdict.map(&:to_s)
        error = Error.new("These breaches of enforced protocols were known only after their " \
                          "tests had ended.\n\n#{lines.join("\n")}")
        error.set_backtrace(results.new_findings.first(1).flat_map(&:calls).map(&:to_s))
        raise error, cause: nil
      end
    end
  end
end
