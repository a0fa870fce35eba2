# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # One call of `enforce_protocol` or {ObjectProtocol.enforce}.
    class Enforcement
      def self.refuse_options(unknown)
        return if unknown.empty?

        Mistake.raise(ArgumentError, "#{unknown.keys.first}: is no option of an enforced " \
                                     "protocol. The only one is only_warn: true.")
      end

      # `exercised` is how many tests have sent its messages. `name` is the rule's, in findings.
      attr_reader :definition, :exercised, :name, :lease

      def initialize(protocol, only_warn, bindings)
        Mistake.expect_protocol(protocol)
        unless [true, false, nil].include?(only_warn)
          Mistake.wrong_type(only_warn, "a value for only_warn. Write true or false.")
        end
        @definition = protocol.__send__(:definition)
        @cast = (bound_cast(protocol) unless bindings)
        @bindings = bindings
        @only_warn = only_warn || Session.only_reporting?
        @name = Native.quietly { rule_name }
        @selections = Matching::Interest.by_participant(@definition)
        @lease = Lease.new(@definition)
        @lock = Mutex.new
        @exercised = 0
        @spare = @parts = @lasting_cast = nil
        @ledger = (Ledger.new(@definition) { open_standing_run } if @definition.duties.any?)
        @is_the_commands = Session.only_reporting?
        Session.register(self)
      end

      def only_warn? = @only_warn

      # Whether forked workers may have findings to report, or names that they saw defined.
      def needs_journal?
        return true if only_warn? || @ledger

        @cast.nil? || @cast.bindings.any? { |part| part[:optional] == false }
      end

      # The block of a rule that the command has loaded is written for no test in particular.
      def needs_no_test? = !@cast.nil? || @is_the_commands

      # The fields that each of its findings has, unless it knows better.
      def description
        location = definition.location
        path = location ? Session.project.source_of(location.path).path : name
        { rule: name, title: definition.title || "the protocol at #{path}:#{location&.lineno}",
          advice: definition.advice, place: Finding::Frame.new(path, location&.lineno || 0) }
      end

      # Yields the run before it opens, so that it is closed even if opening is interrupted.
      # `context` gives the bindings their `self`.
      def start(context, own_thread)
        cast = @cast || cast_in(context)
        parts = @cast ? (@parts ||= parts_of(cast)) : parts_of(cast)
        # What one thread owes, another may pay.
        own_thread = false if @ledger
        spare = renew(cast, parts, own_thread)
        prepare_ledger(cast) if @ledger
        run = spare || Run.new(definition, cast, options, own_thread)
        yield run
        spare ? run.resume : run.open(parts.reject { |part| Lease.covers?(part) })
      end

      # A run that saw nothing is kept for the next test, which then has nothing to set up.
      def stop(run)
        run.pause
        return run.close unless @cast && run.untouched? && @parts.all? { Lease.covers?(_1) }

        @lock.synchronize do
          @spare&.close
          @spare = run
        end
      end

      # The run's check, if the protocol was broken. The block gives the fields of a finding.
      def judge(run, is_untouched, &)
        Vetting::Policy.apply { Native.quietly { @lease.doubts_of_reloading } }
        return note_debts(is_untouched ? nil : run, &) if @ledger
        return if is_untouched

        check = run.decide
        @lock.synchronize { @exercised += 1 } if check.native.exercised?
        Vetting::Faults.new(check).verify(check.satisfied?)
        return check unless check.satisfied?

        Vetting::Policy.apply { Native.quietly { Vetting::BlindSpots.new(check).of_enforcement } }
        nil
      end

      # Those that are known only when the run ends.
      def late_findings = @ledger ? @ledger.close : []

      private

      def prepare_ledger(cast)
        @lasting_cast ||= Lease.lasting_part_of(cast)
        @ledger.prepare
      end

      def open_standing_run
        lines = definition.messages.values_at(*definition.duties.flat_map(&:lines))
        names = lines.flat_map { |line| line.names || [] }.uniq
        selection = options[:selection].merge(names:)
        run = Run.new(definition, @lasting_cast, options.merge(selection:), false)
        run.open([])
        run
      end

      def note_debts(run)
        inquiry = nil
        Native.quietly do
          @ledger.take(run) do |call, line|
            inquiry ||= Inquiry.new(run.check, yield)
            inquiry.finding_if_missing(call, line)
          end
        end
        return unless run

        @lock.synchronize { @exercised += 1 }
        Vetting::Faults.new(run.check).verify(true)
        nil
      end

      # Returns the spare run, if it can serve.
      def renew(cast, parts, own_thread)
        @lock.synchronize do
          @lease.renew(cast, parts)
          next unless @spare&.serves?(own_thread)

          spare = @spare
          @spare = nil
          spare
        end
      end

      def rule_name
        words = Text.clean(definition.title).gsub(/([[:lower:]\d])([[:upper:]])/, '\1 \2')
        name = words.downcase.delete("'").scan(/[[:alnum:]]+/).join("_")
        if name.empty?
          File.basename(Text.clean(definition.location&.path || "protocol"), ".rb")
        else
          name
        end
      end

      def parts_of(cast)
        cast.bindings.map { |part| part.merge(selection: @selections.fetch(part[:name])) }
      end

      def bound_cast(protocol)
        return protocol.__send__(:cast) if protocol.__send__(:bound?)

        keywords = definition.names.map { |name| "#{name}: ..." }.join(", ")
        Mistake.raise(BindingError, "an enforced protocol needs its objects. Bind it first, or " \
                                    "give a block in which a test finds them: do { #{keywords} } " \
                                    "end.")
      end

      def cast_in(context)
        participants = context ? context.instance_exec(&@bindings) : @bindings.call
        return Watching::Cast.new(definition.names, participants.dup) if Hash === participants

        Mistake.raise(BindingError, "the block of enforce_protocol must return a Hash of " \
                                    "participants, not #{Mistake.show(participants)}.",
                      Places.of_block(@bindings))
      end

      def options = @options ||= Matching::Interest.of_enforcement(definition)
    end
  end
end
