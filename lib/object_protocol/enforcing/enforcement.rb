# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # One call of `enforce_protocol` or {ObjectProtocol.enforce}. The extension keeps its classes
    # wrapped, and asks here for each test's participants.
    class Enforcement
      # With no definitions, it lifts all.
      def self.lifting(definitions, &) = Native.lifting(definitions.map(&:native), &)

      attr_reader :definition, :binding_doubts

      # The rule's name in findings, and the one that a todo file of format 1 may have for it.
      attr_reader :name, :former_name

      # Its {Openings}, if it is made of pairings.
      attr_reader :openings

      # How many tests have given it something to judge.
      attr_reader :exercised
      # The participants, without any that last for one test only.
      attr_reader :lasting_cast

      # `given` is a protocol, or the name of a rule that takes these `options`. `role` is
      # `:failing`, `:warning`, or `:reporting` for a rule of the command.
      def initialize(given, options, bindings, role, rule_names)
        @bindings = bindings
        @role = role
        take(internals_for(given, options))
        @name, @former_name = Quiet.run { rule_names.for(definition) }
        @lock = Mutex.new
        @exercised = 0
        @lasting_cast = nil
      end

      # A file that is loaded later than this was made may have added to one of its kinds.
      def catch_up
        return if definition.origin.nil? || definition.outgrown_kinds.empty?

        take(internals_of_rule(*definition.origin))
      end

      def reporting? = @role == :reporting

      def only_warn? = @role != :failing

      # The block of a rule that the command has loaded is written for no test in particular.
      def needs_no_test? = !@cast.nil? || reporting?

      def note_exercised = @lock.synchronize { @exercised += 1 }

      # The fields that each of its findings has, unless it knows better.
      def finding_fields(test = nil)
        location = definition.location
        path = location ? Project.current.source_of(location.path).path : name
        fields = { rule: name, former_rule: former_name, advice: definition.advice,
                   concerns: definition.origin&.first&.concerns,
                   title: definition.title || untitled(path, location&.lineno),
                   place: Finding::Frame.new(path, location&.lineno || 0) }
        return fields unless test

        fields.merge(tests: [Text.clip(test.name, 300)], rerun: test.rerun&.then { Text.clean(_1) })
      end

      def check_for(native_check)
        log = Watching::Log.new(native_check.blocks.cast, native_check.recording)
        Matching::Check.new(definition, log, native_check)
      end

      # The test in which this thread is sending a message. `frame` is the outermost own one on its
      # stack. Ruby does not say who has started a thread, but the test mostly has its block.
      def test_that_answers(frame)
        tests = Test.answering_for(self)
        return tests.last if tests.size < 2 || frame.nil?

        tests.max_by do |test|
          path, line = test.source_location
          is_in_file = path && Project.current.source_of(path).path == frame.path
          is_in_file && line <= frame.line ? line : -1
        end
      end

      def note_error(error) = test_that_answers(nil)&.add_error(self, error)

      # The extension sends the next three. An error leaves the test unwatched, and fails it.

      def casting(test)
        casting_of(@cast || cast_in(test.context))
      rescue Mishap => e
        test.add_error(self, e)
        nil
      end

      def lasting_casting = casting_of(lasting_cast)

      def vet(blocks, test)
        @lasting_cast = binding_doubts.vet(blocks.cast)
      rescue Mishap => e
        test.add_error(self, e)
        nil
      end

      private

      def take(internals)
        @definition = internals.definition
        @cast = (bound_cast(internals) unless @bindings)
        @binding_doubts = BindingDoubts.new(definition)
        @openings = (Openings.new(self) if definition.pairings.any?)
        @native = Native::Enforcement.new(self, definition.native, openings&.native, @bindings.nil?)
      end

      def internals_for(given, options)
        return internals_of_rule(Rules.named(given), options) if Rules.name?(given)

        internals = Checking::Internals.of(given)
        unless options.empty?
          Mistake.raise(ArgumentError, "#{options.keys.first}: is no option of an enforced " \
                                       "protocol. The only one is only_warn: true.")
        end
        definition = internals.definition
        return internals unless definition.origin

        # One protocol of a rule may be enforced twice, and each time needs its own variables.
        owner = definition.derived(:first_enforcement) { self }
        owner.equal?(self) ? internals : internals_of_rule(*definition.origin)
      end

      def internals_of_rule(rule, options)
        definition = rule.definition(options)
        if definition.messages.empty?
          Mistake.raise(DefinitionError, "the rule #{rule.name} has no line, so it would check " \
                                         "nothing. Write anyone.never_sends(:name).to(...).",
                        rule.location)
        end
        Checking::Internals.for(definition)
      end

      def untitled(path, line)
        place = "the protocol at #{path}:#{line}"
        definition.rule_name ? "#{place} (#{name})" : place
      end

      def casting_of(cast) = [cast.native, Matching::Blocks.new(definition, cast)]

      def bound_cast(internals)
        return internals.cast if internals.bound?

        Mistake.raise(BindingError, "an enforced protocol needs its objects. Bind it first, or " \
                                    "give a block in which a test finds them: do " \
                                    "{ #{internals.keywords} } end.")
      end

      def cast_in(context)
        participants = context ? context.instance_exec(&@bindings) : @bindings.call
        if Hash === participants
          return Watching::Cast.new(definition.names, participants.dup,
                                    in_place: definition.selectors)
        end

        Mistake.raise(BindingError, "the block of enforce_protocol must return a Hash of " \
                                    "participants, not #{Mistake.show(participants)}.",
                      Places.of_block(@bindings))
      end
    end
  end
end
