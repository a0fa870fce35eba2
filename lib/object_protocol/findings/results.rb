# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # All that one run has found, or several. It grows only with distinct findings.
    class Results
      # How many tests were watched, and from each rule's name to how many it checked.
      attr_accessor :tests
      attr_reader :rules

      # Sentences that say why the results are partial, and why something could not be checked.
      attr_reader :gaps, :problems

      # Whether findings in test code count like any other.
      attr_accessor :counts_test_code

      # Whether the test command succeeded.
      attr_accessor :tests_passed

      def initialize
        @tests = 0
        @rules = Hash.new(0)
        @gaps = []
        @problems = []
        @counts_test_code = false
        @tests_passed = true
        @by_key = {}
        @findings = nil
      end

      def initialize_copy(other)
        super
        @rules = @rules.dup
        @by_key = @by_key.dup
      end

      def add(finding)
        @findings = nil
        key = finding.key
        @by_key[key] = @by_key[key]&.merge(finding) || finding
      end

      # Leaves out the rules whose names the block refuses.
      def keep_rules
        @findings = nil
        rules.select! { |name, _| yield name }
        @by_key.select! { |_, finding| yield finding.rule }
      end

      # Two copies: one with the rules whose names the block accepts, and one with the others.
      def split_rules
        [true, false].map do |wanted|
          part = dup
          part.keep_rules { |name| yield(name) == wanted }
          part
        end
      end

      # Marks the findings that the todo file lists, and no others.
      def excuse(todo)
        @findings = nil
        @by_key.transform_values! do |finding|
          is_listed = todo.covers?(finding)
          is_listed == finding.todo? ? finding : finding.with(todo: is_listed)
        end
      end

      # The likeliest bugs first.
      def findings = @findings ||= @by_key.values.reject(&:no_verdict?).sort_by(&:rank)

      def without_verdict = @by_key.values.select(&:no_verdict?)

      def counted = counts_test_code ? findings : findings.reject { _1.origin == "test" }

      def new_findings = counted.reject(&:todo?)

      # Every reason why it could not check.
      def obstacles
        reasons = problems + without_verdict.map { "#{_1.rule} gave #{_1.summary}" }
        return reasons.uniq if tests.positive?

        [*reasons.uniq, "No test was watched, so nothing was checked. Give a command that runs " \
                        "RSpec, Minitest, test-unit or Cucumber, and that keeps RUBYOPT."]
      end

      def totals
        fresh = new_findings.size
        parts = [fresh.zero? ? "No new findings" : Text.count(fresh, "new finding")]
        parts = ["Not checked"] if fresh.zero? && tests.zero?
        excused = counted.size - fresh
        in_test_code = findings.size - counted.size
        parts << "#{Text.number(excused)} in the todo file" if excused.positive?
        parts << "#{Text.number(in_test_code)} in test code" if in_test_code.positive?
        "#{parts.join(", ")}. #{Text.count(rules.size, "rule")} checked " \
          "#{Text.count(tests, "test")}."
      end
    end
  end
end
