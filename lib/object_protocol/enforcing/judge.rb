# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Turns what the extension saw during one test into findings and failures. Nothing that goes
    # wrong in here is raised. It becomes a finding that there is no verdict.
    class Judge
      TOO_MANY_EXCUSES = "this test has so many excused breaches that the rest of it was not " \
                         "checked. Mend some, or lift the protocol with ObjectProtocol.unenforced."

      # Pairs of an enforcement and one of its findings.
      attr_reader :found

      # Each {Failure} or error that must fail the test.
      attr_reader :failures

      # `todo_file` marks the findings that have been put off.
      def initialize(test, todo_file)
        @test = test
        @todo_file = todo_file
        @found = []
        @failures = []
      end

      # `outcome` is from {Test#stop}.
      def call(outcome)
        read(outcome) if outcome
        @test.errors.each { |enforcement, error| note_error(enforcement, error) }
        self
      end

      def findings = found.map(&:last).sort_by(&:rank)

      private

      def read(outcome)
        outcome.checks.each do |enforcement, native_check|
          noting_errors(enforcement) do
            judge_check(enforcement, enforcement.check_for(native_check))
          end
        end
        return unless outcome.names_changed?

        @test.lineup.each do |enforcement|
          doubts = -> { enforcement.binding_doubts.of_changes(outcome.unannounced) }
          noting_errors(enforcement) { Vetting::Policy.apply(&doubts) }
        end
      end

      def noting_errors(enforcement)
        yield
      rescue Mishap => e
        @test.add_error(enforcement, e)
      end

      def judge_check(enforcement, check)
        check.log.verify_whole
        check.decide(lenient: true)
        @test.exercised += [enforcement] if check.exercised?
        Vetting::Faults.new(check).verify(check.satisfied?)
        if check.satisfied?
          Vetting::Policy.apply { Vetting::BlindSpots.new(check).of_enforcement }
        else
          note_findings(enforcement, check)
        end
      end

      def note_findings(enforcement, check)
        maker = FindingMaker.new(check.definition, check.log.cast,
                                 enforcement.finding_fields(@test))
        all = maker.of_check(check)
        kept = @todo_file.mark(all.compact.reject { |one| @test.handed_over?(one) }, enforcement)
        kept.each { |finding| found << [enforcement, finding] }
        fresh = kept.reject { |one| one.todo? || one.note? }.sort_by(&:rank)
        raise LimitError, TOO_MANY_EXCUSES if fresh.empty? && !maker.exhaustive?
        return if fresh.empty? || enforcement.only_warn?

        failures << Failure.new(check, fresh, fresh.size == all.size)
      end

      def note_error(enforcement, error)
        failures << error unless enforcement.only_warn?
        reason = Error === error ? Text.clip(error.message, 600) : Reflection.describe(error)
        fields = enforcement.finding_fields(@test)
        found << [enforcement, Finding.without_verdict(reason, **fields)]
      end
    end
  end
end
