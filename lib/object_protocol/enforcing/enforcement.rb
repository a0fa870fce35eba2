# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # One call of `enforce_protocol`.
    class Enforcement
      @all = []

      class << self
        attr_reader :all

        # Ends a test's runs, which are pairs of an enforcement and a {Run}. Returns each {Breach} or error
        # that must fail it. All stop first, so that none sees what another's report sends.
        def finish(runs, test)
          runs.each { |_, run| run.stop }
          runs.filter_map { |enforcement, run| enforcement.conclude(run, test) }
        end
      end

      # `exercised` is how many tests have sent its messages.
      attr_reader :definition, :exercised

      def initialize(protocol, only_warn, bindings)
        Mistake.expect_protocol(protocol)
        @definition = protocol.__send__(:definition)
        @cast = (bound_cast(protocol) unless bindings)
        @bindings = bindings
        @only_warn = only_warn
        @selections = Matching::Interest.by_participant(@definition)
        @lock = Mutex.new
        @exercised = 0
        @classes = @lease = nil
        Warnings.prepare if only_warn
        Enforcement.all << self
      end

      # `test` gives the bindings their `self`. With a `thread`, other threads' messages are left out.
      def start(test, thread = nil)
        cast = @cast || cast_in(test)
        parts = cast.parts.map { |part| part.merge(selection: @selections.fetch(part[:name])) }
        @lock.synchronize { prepare(cast, parts) }
        Run.new(definition, Watching::Log.new(cast, options.merge(parts:, thread:)), thread)
      end

      def conclude(run, test)
        check = run.decide
        @lock.synchronize { @exercised += 1 } if check.native.exercised?
        Vetting::Faults.new(check).verify(check.satisfied?)
        return breach(check, test) unless check.satisfied?

        Vetting::Policy.apply { Native.quietly { Vetting::BlindSpots.new(check).of_enforcement } }
        nil
      rescue StandardError => e
        @only_warn ? warn_of(test, [[definition.location.to_s, "no verdict: #{Reflection.describe(e)}"]]) : e
      end

      private

      def breach(check, test)
        breach = Breach.new(check, title)
        @only_warn ? warn_of(test, Native.quietly { breach.offences }) : breach
      end

      def warn_of(test, offences)
        Warnings.add(title, test, offences)
        nil
      end

      def title = definition.title || "the protocol at #{definition.location}"

      def bound_cast(protocol)
        return protocol.__send__(:cast) if protocol.__send__(:bound?)

        keywords = definition.names.map { |name| "#{name}: ..." }.join(", ")
        Mistake.raise(BindingError, "enforce_protocol needs the protocol's objects. Bind it first, or give a " \
                                    "block in which a test finds them: do { #{keywords} } end.")
      end

      def cast_in(test)
        participants = test.instance_exec(&@bindings)
        return Watching::Cast.new(definition.names, participants.dup) if Hash === participants

        Mistake.raise(BindingError, "the block of enforce_protocol must return a Hash of participants, " \
                                    "not #{Mistake.show(participants)}.", Places.of_block(@bindings))
      end

      def options
        @options ||= Matching::Interest.of_check(definition).merge(
          selection: { breadth: @selections.values.filter_map { _1[:breadth] }.first, names: definition.message_names }
        )
      end

      # Classes stay wrapped from one test to the next, and the names are checked only when they change.
      def prepare(cast, parts)
        classes = parts.map { |part| Module === part[:subject] ? part[:subject] : Reflection.class_of(part[:subject]) }
        return if classes == @classes

        vet(cast)
        lease = Native.open_watch({ parts: parts.select { |part| Module === part[:subject] } })
        Native.close_watch(@lease) if @lease
        @lease = lease
        @classes = classes
      end

      def vet(cast)
        answers = Vetting::Answers.new(definition, cast, Watching::Log.new(cast))
        answers.verify
        Vetting::Policy.apply do
          Native.quietly { Vetting::Emptiness.new(definition, cast).doubts(enforced: true) + answers.doubts(all: true) }
        end
      end
    end
  end
end
