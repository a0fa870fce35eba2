# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # One run of a suite in this process, and in the workers that it forks.
    class Run
      attr_reader :enforcements

      # The `reporter` says where findings go. `rules` are those that the command has chosen.
      def initialize(project:, reporter:, rules: nil)
        @project = project
        @reporter = reporter
        @rules = rules
        @todo_file = TodoFile.new(project.root, reporter)
        @doubts = RunDoubts.new(reporter)
        @rule_names = RuleNames.new
        @running = RunningTests.new
        @enforcements = []
        @everywhere = Test::NONE
        @lineups = {}
        @role = :failing
        @pid = @generation = @runner_pid = nil
        @ending = Ending.new(-> { finish_at_exit }, -> { say_last_word })
      end

      # Returns the {Enforcement}, which a {Test} may then ask for.
      def enforce(protocol, only_warn, bindings)
        unless [true, false, nil].include?(only_warn)
          Mistake.wrong_type(only_warn, "a value for only_warn. Write true or false.")
        end
        role = only_warn && @role == :failing ? :warning : @role
        enforcement = Enforcement.new(protocol, bindings, role, @rule_names, @running)
        Native.quietly { @reporter.add_enforcement(enforcement) }
        enforcements << enforcement
        enforcement
      end

      def enforce_everywhere(protocol, only_warn, bindings)
        @everywhere = [*@everywhere, enforce(protocol, only_warn, bindings)].freeze
      end

      # No protocol that the block enforces will fail a test.
      def only_reporting
        @role = :reporting
        yield
      ensure
        @role = :failing
      end

      # The enforced definitions that have the name of one of these, as a ready-made rule with other
      # options has.
      def namesakes_of(definitions)
        names = definitions.filter_map(&:rule_name)
        enforcements.map(&:definition).select { |one| names.include?(one.rule_name) }
      end

      # The block gives more doubts when the run ends.
      def doubt_at_the_end(&) = @doubts.add(&)

      def note_problem(text) = @reporter.add_problem(text)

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

      def inside_a_test? = @running.of_process(Native.pid).any?

      # Whether the program's own runner has begun the test that a framework is about to run.
      def inside_own_test? = @running.of_process(Native.pid).any? { _1.test.returns_findings? }

      # The first test calls this, unless the runner has.
      def start
        pid = Native.pid
        return if @pid == pid

        @pid = pid
        Native.quietly { start_process }
        @rules&.load(self)
        @ending.add_exit_hook
      end

      def start_test(test)
        start unless @pid
        @rules&.enforce_ready(self)
        running = RunningTest.new(test, lineup_for(test))
        @running.add(running)
        running.start
        start unless running.pid == @pid
      end

      # Returns the findings. With no test given, it is the latest of this thread.
      def finish_test(test = nil)
        running = test ? @running.with(test) : @running.latest_here
        running || Mistake.raise(Error, "no test is running on this thread. Call " \
                                        "ObjectProtocol.start_test first.")
        stop_and_judge(running)
      end

      # Also ends any test that was begun inside it. Returns what must fail it.
      def finish_with_inner_tests(test)
        finish_test while test.running?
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
        is_exiting = SystemExit === $! # rubocop:disable Style/SpecialGlobalVars
        has_run = @pid == Native.pid
        @runner_pid = nil
        finish_process if has_run
        Native.quietly { @reporter.conclude }
        may_raise = !enforcements.all?(&:only_warn?)
        Vetting::Policy.apply(may_raise:) { Native.quietly { @doubts.of(enforcements, has_run) } }
      rescue Error
        # The framework will show the error, and then let the `exit` go on with its own status.
        @ending.fail_process if is_exiting
        raise
      end

      private

      def start_process
        @project.survey_libraries unless @reporter.forked?
        enforcements.filter_map(&:openings).each(&:forget_other_processes)
        @reporter.process_started
      end

      def lineup_for(test)
        list = test.enforcements(@everywhere)
        @lineups[list] ||= begin
          Native.quietly { @todo_file.prepare(list) }
          Lineup.new(list)
        end
      end

      def stop_and_judge(running)
        outcomes = running.stop
        # A process that the test has forked may carry on to its end.
        return [] if outcomes == false

        note_cut_short if running.cut_short?
        unannounced = changed_constants
        is_plain = outcomes.nil? && unannounced.nil? && running.errors.empty?
        judge = Native.quietly { judge_of(running, outcomes, unannounced) } unless is_plain
        @reporter.add_test(running, judge)
        hand_over(running, judge.findings) if judge && Frameworks.hooked_unasked
        judge ? judge.findings : []
      ensure
        @running.delete(running)
        running.test.finished
      end

      # A program that runs units inside its tests, and has asked for no adapter, deals with the
      # findings that it is given. They do not fail the test around the unit as well.
      def hand_over(running, findings)
        return unless running.test.returns_findings?

        @running.of_process(running.pid).each { |outer| outer.note_handed_over(findings) }
      end

      def judge_of(running, outcomes, unannounced)
        judge = Judge.new(running, @todo_file).call(outcomes, unannounced)
        running.test.failures = judge.failures
        judge
      end

      # `nil` if no followed constant has changed since the last test.
      def changed_constants
        return if @generation == Watching::Constant.generation

        @generation = Watching::Constant.generation
        Watching::Constant.take_unannounced
      end

      # A process that a test has forked has no run to finish.
      def finish_at_exit
        return unless @pid == Native.pid

        note_cut_short if @runner_pid == @pid
        finish
      end

      def say_last_word
        return if @reporter.forked?

        # A server with the middleware may have had no request.
        expects_tests = @everywhere.any? && !ObjectProtocol.autoload?(:Middleware).nil?
        Native.quietly { @reporter.look_last(expects_tests) }
        finish
      end

      def finish_process
        unfinished = @running.of_process(@pid)
        @reporter.add_gap("a test was started and never finished.") if unfinished.any?
        unfinished.reverse_each do |running|
          running.abandon
          stop_and_judge(running)
        end
        @pid = nil
        report_openings
        @doubts.note_names(enforcements)
        Native.quietly { @reporter.process_finished }
      end

      def report_openings
        with_openings = enforcements.select(&:openings)
        # An object that a finalizer holds goes only in the collection after that has run.
        2.times { Originals.collect_garbage } if with_openings.any? { _1.openings.await_dropping? }
        with_openings.each { |enforcement| Native.quietly { report_openings_of(enforcement) } }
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
