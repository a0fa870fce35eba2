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

      # The enforcements that had something to judge.
      attr_reader :exercised

      # `todo_file` marks the findings that have been put off.
      def initialize(running, todo_file)
        @running = running
        @todo_file = todo_file
        @found = []
        @failures = []
        @exercised = []
      end

      # `outcomes` is from {RunningTest#stop}. `unannounced` is `nil` unless constants have changed.
      def call(outcomes, unannounced)
        @running.setups.each_with_index do |setup, index|
          judge(setup, outcomes && outcomes[index], unannounced)
        rescue Mishap => e
          @running.add_error(setup.enforcement, e)
        end
        @running.errors.each { |enforcement, error| note_error(enforcement, error) }
        exercised.each(&:note_exercised)
        self
      end

      def findings = found.map(&:last).sort_by(&:rank)

      private

      def judge(setup, outcome, unannounced)
        enforcement = setup.enforcement
        case outcome
        when true then exercised << enforcement
        when Native::Check then judge_check(enforcement, setup.check_for(outcome))
        end
        Vetting::Policy.apply { enforcement.binding_doubts.of_changes(unannounced) } if unannounced
      end

      def judge_check(enforcement, check)
        check.log.verify_whole
        check.decide(lenient: true)
        exercised << enforcement if check.exercised?
        Vetting::Faults.new(check).verify(check.satisfied?)
        if check.satisfied?
          Vetting::Policy.apply { Vetting::BlindSpots.new(check).of_enforcement }
        else
          note_findings(enforcement, check)
        end
      end

      def note_findings(enforcement, check)
        maker = FindingMaker.new(check.definition, check.log.cast,
                                 enforcement.finding_fields(@running.test))
        all = maker.of_check(check)
        kept = @todo_file.mark(all.compact.reject { |one| @running.handed_over?(one) }, enforcement)
        kept.each { |finding| found << [enforcement, finding] }
        fresh = kept.reject(&:todo?).sort_by(&:rank)
        raise LimitError, TOO_MANY_EXCUSES if fresh.empty? && !maker.exhaustive?
        return if fresh.empty? || enforcement.only_warn?

        failures << Failure.new(check, fresh, fresh.size == all.size)
      end

      def note_error(enforcement, error)
        failures << error unless enforcement.only_warn?
        reason = Error === error ? Text.clip(error.message, 600) : Reflection.describe(error)
        fields = enforcement.finding_fields(@running.test)
        found << [enforcement, Finding.without_verdict(reason, **fields)]
      end
    end
  end
end
