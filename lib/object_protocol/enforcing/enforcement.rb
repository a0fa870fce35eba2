# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # One call of `enforce_protocol` or {ObjectProtocol.enforce}.
    class Enforcement
      # The enforcement with the participants of one test. If those are the same for every test, it
      # serves until a constant or a limit changes.
      Setup = Struct.new(:enforcement, :cast, :plan, :native, :generation, :message_limit) do
        def reusable?
          generation == Watching::Constant.generation && message_limit == Limits::CURRENT.messages
        end

        def check_for(native_check)
          log = Watching::Log.new(cast, plan, :enforced, native_check.recording)
          Matching::Check.new(enforcement.definition, log, native_check)
        end
      end

      def self.refuse_options(unknown)
        return if unknown.empty?

        Mistake.raise(ArgumentError, "#{unknown.keys.first}: is no option of an enforced " \
                                     "protocol. The only one is only_warn: true.")
      end

      attr_reader :definition, :binding_doubts

      # The rule's name in findings, and the one that a todo file of format 1 may have for it.
      attr_reader :name, :former_name

      # Its {Openings}, if it is made of pairings.
      attr_reader :openings

      # How many tests have given it something to judge.
      attr_reader :exercised

      # `role` is `:failing`, `:warning`, or `:reporting` for a rule of the command.
      def initialize(protocol, bindings, role, rule_names, running_tests)
        internals = Checking::Internals.of(protocol)
        @definition = internals.definition
        @cast = (bound_cast(internals) unless bindings)
        @bindings = bindings
        @role = role
        @name, @former_name = Native.quietly { rule_names.for(definition) }
        @standing_watch = StandingWatch.new
        @binding_doubts = BindingDoubts.new(definition)
        @openings = (Openings.new(self) if definition.pairings.any?)
        @lock = Mutex.new
        @exercised = 0
        @running_tests = running_tests
        @setup = @whole_run = nil
      end

      def only_warn? = @role != :failing

      # The block of a rule that the command has loaded is written for no test in particular.
      def needs_no_test? = !@cast.nil? || @role == :reporting

      def note_exercised = @lock.synchronize { @exercised += 1 }

      # The fields that each of its findings has, unless it knows better.
      def finding_fields(test = nil)
        location = definition.location
        path = location ? Project.current.source_of(location.path).path : name
        fields = { rule: name, former_rule: former_name, advice: definition.advice,
                   title: definition.title || "the protocol at #{path}:#{location&.lineno}",
                   place: Finding::Frame.new(path, location&.lineno || 0) }
        return fields unless test

        fields.merge(tests: [Text.clip(test.name, 300)], rerun: test.rerun&.then { Text.clean(_1) })
      end

      # `context` gives the bindings their `self`.
      def setup_for(context)
        return @setup if @setup&.reusable?

        cast = @cast || cast_in(context)
        @lock.synchronize { new_setup(cast) }
      end

      # The test in which a message is being sent. `frame` is the outermost own one on its stack.
      def test_that_answers(frame) = @running_tests.answering_for(self, [*frame])&.test

      def note_error(error) = @running_tests.answering_for(self, [])&.add_error(self, error)

      def check_for(native_check) = @whole_run.check_for(native_check)

      # The participants, without any that last for one test only.
      def lasting_cast = @whole_run.cast

      private

      def new_setup(cast)
        plan = plan_for(cast)
        @standing_watch.renew(plan) do
          binding_doubts.vet(cast, plan)
          watch_for_whole_run(cast.without_passing_objects) if openings
        end
        setup = Setup.new(self, cast, plan, native_for(cast, plan, own_watch(plan)))
        return setup unless @cast

        setup.generation = Watching::Constant.generation
        setup.message_limit = Limits::CURRENT.messages
        @setup = setup
      end

      def watch_for_whole_run(cast)
        earlier = @whole_run
        plan = plan_for(cast)
        @whole_run = Setup.new(self, cast, plan, native_for(cast, plan, nil))
        Native.start_test(@whole_run, [@whole_run.native], :whole_run)
        Native.finish_test(earlier, nil) if earlier
      end

      def plan_for(cast) = Matching::Interest.of(definition).enforced_plan(cast)

      def native_for(cast, plan, own_watch)
        Native::Enforcement.new(definition.native, plan.native_recording(:live),
                                Matching::Blocks.new(definition, cast), own_watch, openings&.native)
      end

      def own_watch(plan)
        return if plan.parts.all?(&:same_in_every_test?)

        plan.select_parts { |part| !part.lasting? }.native_watch
      end

      def bound_cast(internals)
        return internals.cast if internals.bound?

        Mistake.raise(BindingError, "an enforced protocol needs its objects. Bind it first, or " \
                                    "give a block in which a test finds them: do " \
                                    "{ #{internals.keywords} } end.")
      end

      def cast_in(context)
        participants = context ? context.instance_exec(&@bindings) : @bindings.call
        return Watching::Cast.new(definition.names, participants.dup) if Hash === participants

        Mistake.raise(BindingError, "the block of enforce_protocol must return a Hash of " \
                                    "participants, not #{Mistake.show(participants)}.",
                      Places.of_block(@bindings))
      end
    end
  end
end
