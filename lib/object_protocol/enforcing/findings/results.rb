# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # All that one run has found, or several. It grows only with distinct findings.
    class Results
      MOST_STALE_ENTRIES = 10

      # What is known of one rule. `exercised` is `nil` if the results do not say.
      Rule = Struct.new(:tests, :exercised, :title, :advice)

      # How many tests were watched, and from each rule's name to its {Rule}.
      attr_accessor :tests
      attr_reader :rules

      # A sentence for each entry of the todo file that the run did not meet.
      attr_accessor :stale_entries

      # Sentences that say why the results are partial, and why something could not be checked.
      attr_reader :gaps, :problems

      # Whether findings in test code count like any other.
      attr_accessor :counts_test_code

      # Whether the test command succeeded.
      attr_accessor :tests_passed

      def initialize
        @tests = 0
        @rules = {}
        @stale_entries = []
        @gaps = []
        @problems = []
        @counts_test_code = false
        @tests_passed = true
        @by_key = {}
        @findings = nil
      end

      # Adds to what is known of a rule.
      def add_rule(name, tests, exercised, title = nil, advice = nil)
        rule = rules[name] ||= Rule.new(0, 0)
        rule.tests += tests
        rule.exercised = rule.exercised && exercised && (rule.exercised + exercised)
        rule.title ||= title
        rule.advice ||= advice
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

      # Leaves out the findings that the block accepts.
      def drop_findings
        @findings = nil
        @by_key.reject! { |_, finding| !finding.no_verdict? && yield(finding) }
      end

      # Marks the findings that the todo file lists, and no others.
      def excuse(todo)
        marked = Excuses.new(todo).mark(findings)
        marked.each { |finding| @by_key[finding.key] = finding }
        @findings = nil
      end

      # Whether every test ran and was checked.
      def whole? = gaps.empty? && obstacles.empty?

      # The names of the rules that no test gave anything to judge.
      def idle_rules = rules.select { |_, rule| rule.exercised&.zero? }.keys.sort

      # Sentences for the end of a report, on what has not gone wrong but should be known.
      def remarks
        idle = "No test gave these rules anything to check: #{idle_rules.join(", ")}."
        [*(idle if idle_rules.any?), *stale_remarks]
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

      private

      def stale_remarks
        count = stale_entries.size
        return [] if count.zero?

        entries, them = count == 1 ? %w[entry it] : %w[entries them]
        heading = "#{Text.number(count)} todo #{entries} did not occur in this run. After a " \
                  "whole run, --prune-todo removes #{them}."
        [heading, *stale_entries.first(MOST_STALE_ENTRIES).map { |text| "  #{text}" }]
      end
    end
  end
end
