# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # All that one run has found, or several. It grows only with distinct findings.
    class Results
      MOST_STALE_ENTRIES = 10

      # What is known of one rule. `exercised` is `nil` if the results do not say.
      Rule = Struct.new(:tests, :exercised, :title, :advice)

      def self.remark_on_idle(names)
        "No test gave these rules anything to check: #{names.sort.join(", ")}."
      end

      # How many tests were watched, and from each rule's name to its {Rule}.
      attr_accessor :tests
      attr_reader :rules

      # A sentence for each entry of the todo file that the run did not meet.
      attr_accessor :stale_entries

      # Sentences that say why the results are partial, and why something could not be checked.
      attr_reader :gaps, :problems

      # Whether findings in test code count like any other.
      attr_accessor :counts_test_code

      # Whether notes are listed, and not only counted.
      attr_accessor :lists_notes

      # The names of the rules whose findings are listed, and fail nothing.
      attr_accessor :warning_rules

      # Sentences on the rules and their files, and the names of the rules that could have run.
      attr_reader :rule_remarks, :known_rules

      # The actions that a controller spec has run with empty views, and no test with real ones.
      attr_reader :unrendered_actions

      # The places of the disabling comments that have excused something, or `nil` if that is not
      # known, and a sentence for each comment that has not.
      attr_accessor :used_comments, :idle_comments

      # Whether the test command succeeded.
      attr_accessor :tests_passed

      def initialize
        @tests = 0
        @rules = {}
        @stale_entries = []
        @gaps = []
        @problems = []
        @counts_test_code = @lists_notes = false
        @warning_rules = []
        @rule_remarks = []
        @known_rules = []
        @unrendered_actions = []
        @used_comments = []
        @idle_comments = []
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
        return if findings.empty?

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
        idle = Results.remark_on_idle(idle_rules) if idle_rules.any?
        [*rule_remarks, *idle, *unrendered_remark, *stale_remarks, *idle_comments]
      end

      # One of those, or `nil`.
      def unrendered_remark
        return if unrendered_actions.empty?

        "#{Text.count(unrendered_actions.size, "action")} rendered no view, such as " \
          "#{unrendered_actions.min}, so what those views do was not checked. RSpec's controller " \
          "specs have empty views: add render_views to them, or config.render_views to RSpec's " \
          "configuration."
      end

      # The likeliest bugs first.
      def findings
        @findings ||= Causes.with_whole_fixes(@by_key.values.reject(&:no_verdict?).sort_by(&:rank))
      end

      def without_verdict = @by_key.values.select(&:no_verdict?)

      def counted = counts_test_code ? findings : findings.reject { _1.origin == "test" }

      # Those that a report lists.
      def new_findings = counted.reject { |one| one.note? ? !lists_notes : one.todo? }

      def failing_findings = new_findings.select { |one| level_of(one) == "error" }

      # "error", "warning" or "note".
      def level_of(finding)
        !finding.note? && warning_rules.include?(finding.rule) ? "warning" : finding.severity
      end

      # Every reason why it could not check.
      def obstacles
        reasons = problems + without_verdict.map { "#{_1.rule} gave #{_1.summary}" }
        return reasons.uniq if tests.positive?

        [*reasons.uniq, "No test was watched, so nothing was checked. Give a command that runs " \
                        "RSpec, Minitest, test-unit or Cucumber, and that keeps RUBYOPT."]
      end

      # It counts as the report lists: the queries of one loop are one finding.
      def totals
        fresh = size_of(failing_findings)
        headline = fresh.zero? ? "No new findings" : Text.count(fresh, "new finding")
        headline = "Not checked" if fresh.zero? && tests.zero?
        "#{[headline, *other_totals].join(", ")}. #{Text.count(rules.size, "rule")} checked " \
          "#{Text.count(tests, "test")}."
      end

      private

      def size_of(findings) = Causes.groups_of(findings).size

      def other_totals
        notes, errors = counted.partition(&:note?)
        excused, fresh = errors.partition(&:todo?)
        warnings = size_of(fresh.select { |one| level_of(one) == "warning" })
        in_test_code = counts_test_code ? 0 : size_of(findings.select { _1.origin == "test" })
        hint = " (--notes lists #{size_of(notes) == 1 ? "it" : "them"})" unless lists_notes
        [(Text.count(warnings, "warning") if warnings.positive?),
         ("#{Text.number(size_of(excused))} in the todo file" if excused.any?),
         ("#{Text.number(in_test_code)} in test code" if in_test_code.positive?),
         ("#{Text.count(size_of(notes), "note")}#{hint}" if notes.any?)].compact
      end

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
