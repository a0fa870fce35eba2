# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # One test, request or other piece of work, held against some enforced protocols.
    # Nothing that goes wrong in here is raised. It becomes a finding that there is no verdict.
    class Unit
      # The latest test of this thread, and the findings that it has had.
      ATTEMPT = :object_protocol_attempt
      Attempt = Struct.new(:id, :keys)

      # Once it has finished. Each of `failures` is a {Breach} or an error that must fail the test.
      attr_reader :findings, :failures

      # `test` is a {Test}, or a lambda that makes one, since few tests ever need theirs described.
      # `id` is the same when a test is retried.
      # Work that is not a test, such as a hook, is not `counted` as one.
      def initialize(test, id: nil, counted: true)
        @test = test
        @id = id
        @is_counted = counted
        @runs = {}.compare_by_identity
        @findings = []
        @failures = []
        @errors = []
        @enforcements = []
        @pid = Process.pid
      end

      def around(enforcements, context = nil, **options)
        start(enforcements, context, **options)
        yield
      ensure
        finish
      end

      # Tests run off the main thread only if they run in parallel.
      def start(enforcements, context = nil, own_thread: Thread.current != Thread.main)
        @enforcements = enforcements.dup
        Session.note_process
        Watching::Constant.refresh
        enforcements.each do |enforcement|
          enforcement.start(context, own_thread) { |run| @runs[enforcement] = run }
        rescue StandardError, ScriptError => e
          @errors << [enforcement, e]
        end
      end

      # All runs stop first, so that none sees what another's report sends.
      def finish
        untouched = stop
        # A process that the test has forked may carry on to its end.
        return unless Process.pid == @pid

        doubt_unseen_definitions
        @runs.each { |enforcement, run| judge(enforcement, run, untouched[enforcement]) }
        @errors.each { |enforcement, error| note_error(enforcement, error) }
        @findings.sort_by!(&:rank)
        @runs.clear
        write_journal
      end

      private

      def test = @test = Proc === @test ? @test.call : @test

      # Says of each run whether it saw nothing. If so, it may be another test's by the time that
      # this returns. A signal handler that raises here does not leave the others open.
      def stop(waiting = @runs.to_a, untouched = {}.compare_by_identity)
        until waiting.empty?
          enforcement, run = waiting.first
          run.pause
          untouched[enforcement] = run.untouched?
          enforcement.stop(run)
          waiting.shift
        end
        untouched
      ensure
        waiting.each { |_, unstopped| unstopped.close }
      end

      def judge(enforcement, run, is_untouched)
        check = enforcement.judge(run, is_untouched) { common_fields(enforcement) }
        return unless check

        found = Native.quietly { findings_of(enforcement, check) }
        @findings.concat(found)
        fresh = found.reject(&:todo?).sort_by(&:rank)
        return if fresh.empty? || enforcement.only_warn?

        failures << Breach.new(check, fresh, fresh.size == found.size)
      rescue StandardError, ScriptError => e
        @errors << [enforcement, e]
      end

      # The command reads the todo file for itself, so its rules load no YAML into the tests.
      def findings_of(enforcement, check)
        found = Inquiry.new(check, common_fields(enforcement)).findings
        return found if Session.commanded? && enforcement.only_warn?

        found.map { |finding| finding.with(todo: Session.todo.covers?(finding)) }
      end

      def common_fields(enforcement)
        enforcement.description.merge(tests: [Text.clip(test.name, 300)], rerun: test.rerun)
      end

      def note_error(enforcement, error)
        failures << error unless enforcement.only_warn?
        reason = Error === error ? Text.clip(error.message, 600) : Reflection.describe(error)
        @findings << Finding.without_verdict(reason, **common_fields(enforcement))
      end

      # Ruby 3.1 tells nobody of a constant that is assigned with `=`.
      def doubt_unseen_definitions
        Watching::Constant.refresh.product(@runs.keys) do |constant, enforcement|
          next unless enforcement.lease.follows?(constant)

          text = "#{constant.name} was assigned during this test, and this Ruby could not say " \
                 "when, so it is watched only from now on. Define it with class or const_set."
          Vetting::Policy.apply { [Vetting::Doubt.new(text, enforcement.definition.location)] }
        rescue FalsePositiveError => e
          @errors << [enforcement, e]
        end
      end

      # A retried test counts once, and so does each of its findings.
      def write_journal
        reported = Session.commanded? ? @enforcements : @enforcements.select(&:only_warn?)
        return if reported.empty? && !Session.commanded?

        names = reported.map(&:name).uniq
        write_findings(names, @is_counted ? count_attempt(names).keys : {})
      rescue IOError, SystemCallError => e
        Vetting::Policy.warn_once("findings could not be stored: #{e.message}")
      end

      def count_attempt(rule_names)
        attempt = Thread.current.thread_variable_get(ATTEMPT)
        return attempt if @id && attempt&.id == @id

        Session.write(:test, rule_names)
        Thread.current.thread_variable_set(ATTEMPT, Attempt.new(@id, {}))
      end

      def write_findings(names, seen)
        @findings.each do |finding|
          next if seen.key?(finding.key) || !names.include?(finding.rule)

          seen[finding.key] = true
          Session.write(:finding, finding.to_h)
        end
      end
    end
  end
end
