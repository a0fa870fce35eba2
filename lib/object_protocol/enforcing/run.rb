# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # One run of a suite in this process, and in the workers that it forks.
    class Run
      class << self
        # Whether it is fine for a run to have no test, as a server may have had no request.
        attr_accessor :may_be_idle
      end

      attr_reader :enforcements, :reporter

      # The `reporter` says where findings go. `rules` are those that the command has chosen.
      def initialize(project:, reporter:, rules: nil)
        @project = project
        @reporter = reporter
        @rules = rules
        @todo_file = TodoFile.new(project.root, reporter)
        @doubts = RunDoubts.new(reporter)
        @rule_names = RuleNames.new
        @enforcements = []
        @everywhere = Test::NONE
        @role = :failing
        @pid = @runner_pid = nil
        @has_started = false
        @ending = Ending.new(-> { finish_at_exit }, -> { say_last_word })
      end

      # Returns the {Enforcement}, which a {Test} may then ask for.
      def enforce(protocol, only_warn, bindings, options)
        unless [true, false, nil].include?(only_warn)
          Mistake.wrong_type(only_warn, "a value for only_warn. Write true or false.")
        end
        role = only_warn && @role == :failing ? :warning : @role
        enforcement = Enforcement.new(protocol, options, bindings, role, @rule_names)
        Declarations.note
        Quiet.run do
          Enforcing.load_reports if role == :failing
          @reporter.add_enforcement(enforcement)
          @todo_file.prepare([enforcement]) if @pid
        end
        enforcements << enforcement
        enforcement
      end

      def enforce_everywhere(protocol, only_warn, bindings, options)
        @everywhere = [*@everywhere, enforce(protocol, only_warn, bindings, options)].freeze
      end

      # No protocol that the block enforces will fail a test.
      def only_reporting
        @role = :reporting
        yield
      ensure
        @role = :failing
      end

      # The block gives more doubts when the run ends.
      def doubt_at_the_end(&) = @doubts.add(&)

      def note_problem(text) = @reporter.add_problem(text)

      def note_remark(text) = @reporter.add_remark(text)

      def note_cut_short(cause = "exit or a signal")
        @reporter.add_gap("the tests were cut short by #{cause}.")
      end

      # A test framework has begun its run, and will call {#finish} unless that is cut short.
      def start_for_runner
        start
        @runner_pid = @pid
      end

      # The block runs tests in new processes, which find this run through the environment.
      def with_spawned_workers(&) = @reporter.with_spawned_workers(&)

      def inside_a_test? = Test.running.any?

      # Whether the program's own runner has begun the test that a framework is about to run.
      def inside_own_test? = Test.running.any?(&:returns_findings?)

      # The first test calls this, unless the runner has.
      def start
        pid = Originals.pid
        return if @pid == pid

        @pid = pid
        Quiet.run { start_process }
        @rules&.load(self)
        enforcements.each(&:catch_up) unless @has_started
        @has_started = true
        @ending.add_exit_hook
      end

      def start_test(test)
        start
        @rules&.enforce_ready(self) if Test.notice_names
        test.start(test.enforcements(@everywhere))
      end

      # Returns the findings. With no test given, it is the latest of this thread.
      def finish_test(test = Test.latest_here)
        return stop_and_judge(test).dup if test&.running?

        Mistake.raise(Error, "no test is running on this thread. Call " \
                             "ObjectProtocol.start_test first.")
      end

      # Also ends any test that was begun inside it. Returns what must fail it.
      def finish_with_inner_tests(test)
        stop_and_judge(Test.latest_here || test) while test.running?
        test.take_failures
      end

      # Runs the block as the test, and returns the findings.
      def around(test)
        findings = nil
        begin
          start_test(test)
          yield
        ensure
          findings = finish_test(test) if test.running?
        end
        findings
      end

      # Ends the run for this process. It may be called again, and then repeats nothing.
      def finish
        has_run = @pid == Originals.pid
        @runner_pid = nil
        finish_process if has_run
        Quiet.run { @reporter.conclude }
        may_raise = !enforcements.all?(&:only_warn?)
        Vetting::Policy.apply(may_raise:) { Quiet.run { @doubts.of(enforcements, has_run) } }
        Quiet.run { @reporter.name_idle_rules(enforcements) } unless Run.may_be_idle
      end

      # The same for a framework's hook. The framework shows the error, but an `exit` in a test or
      # in a later hook could still end the process with status 0.
      def finish_for_good
        finish
      rescue Error
        @ending.fail_process
        raise
      end

      private

      def start_process
        @project.survey_libraries unless @reporter.forked?
        enforcements.filter_map(&:openings).each(&:forget_other_processes)
        @todo_file.prepare(enforcements)
        @reporter.process_started
      end

      def stop_and_judge(test)
        outcome = test.stop
        return Test::NONE if outcome&.in_forked_child?

        note_cut_short if test.cut_short?
        judge = Quiet.run { judge_of(test, outcome) } if outcome || test.errors.any?
        Quiet.run { test.exercised.each(&:note_exercised) } unless test.exercised.empty?
        @reporter.add_test(test, judge)
        return Test::NONE unless judge

        findings = judge.findings
        hand_over(test, findings) if Frameworks.hooked_unasked
        findings
      ensure
        test.let_go
      end

      # A program that runs units inside its tests, and has asked for no adapter, deals with the
      # findings that it is given. They do not fail the test around the unit as well.
      def hand_over(test, findings)
        Test.running.each { _1.note_handed_over(findings) } if test.returns_findings?
      end

      def judge_of(test, outcome)
        judge = Judge.new(test, @todo_file).call(outcome)
        test.failures = judge.failures
        judge
      end

      # A process that a test has forked has no run to finish.
      def finish_at_exit
        return unless @pid == Originals.pid

        note_cut_short if @runner_pid == @pid
        finish
      end

      def say_last_word
        return if @reporter.forked?

        expects_tests = @everywhere.any? && !Run.may_be_idle
        Quiet.run { @reporter.look_last(expects_tests) }
        finish
      end

      def finish_process
        unfinished = Test.running
        @reporter.add_gap("a test was started and never finished.") if unfinished.any?
        unfinished.reverse_each do |test|
          test.abandon
          stop_and_judge(test)
        end
        @pid = nil
        report_openings
        @doubts.note_names(enforcements)
        Quiet.run do
          enforcements.each { |one| Reliances.verify(one.name, one.definition.reliances) }
          @reporter.add_used_comments(Disabling.take_used)
          @reporter.process_finished
        end
      end

      def report_openings
        with_openings = enforcements.select(&:openings)
        # An object that a finalizer holds goes only in the collection after that has run.
        2.times { Originals.collect_garbage } if with_openings.any? { _1.openings.await_dropping? }
        with_openings.each { |enforcement| Quiet.run { report_openings_of(enforcement) } }
      end

      def report_openings_of(enforcement)
        enforcement.openings.take_findings.each do |finding, paths|
          marked = @todo_file.mark([finding], enforcement).first
          @reporter.add_late_finding(enforcement, marked, paths)
        end
      rescue Error => e
        finding = Finding.without_verdict(e.message, **enforcement.finding_fields)
        @reporter.add_late_finding(enforcement, finding, nil)
      end
    end
  end
end
