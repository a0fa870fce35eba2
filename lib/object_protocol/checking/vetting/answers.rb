# frozen_string_literal: true

class ObjectProtocol
  module Vetting
    # Finds names that their receiver could never be sent, which are nearly always misspelt.
    class Answers
      # These are never recorded, whatever the receiver says.
      UNWATCHED = %i[__send__ __id__ object_id send].freeze
      FOR_METHOD_MISSING = "a call that reaches method_missing keeps the name that it was sent " \
                           "with. Write that name."

      # With a log, a message that did come needs no other proof. Unless `all_loaded`, a subclass
      # that is still to be loaded may have a name that a participant in place lacks now.
      def initialize(definition, cast, log = nil, all_loaded: !log.nil?)
        @is_all_loaded = all_loaded
        @definition = definition
        @cast = cast
        @log = log
        @defined = nil
      end

      # Refuses a name that a line would be blind to: one that it forbids, or one of several.
      # Without a log, an object with `method_missing`, such as a double, may yet learn the message.
      def verify
        verify_special_parts(@definition.messages.flat_map { |one| [one, *one.forms].uniq })
        verify_senders(at_risk)
        verify_lines(at_risk)
      end

      def verify_special_parts(expectations)
        special_parts = SpecialParts.new(@cast)
        expectations.each { |expectation| special_parts.verify(expectation) }
      end

      # Refuses a sender that is a matcher. It sends nothing, so it could break no line.
      def verify_senders(expectations)
        expectations.each do |expectation|
          part = @cast.part(expectation.sending_party.name)
          next unless part&.single? && pattern?(part.subject)

          text = "the sender #{Mistake.show(part.subject)} is a pattern, and no message comes " \
                 "from that. Give the object, or ObjectProtocol.any_instance_of(its class), or " \
                 "write .when { |sent| ... } and look at sent.sender."
          Mistake.raise(BindingError, text, expectation.location)
        end
      end

      def verify_lines(expectations)
        expectations.flat_map(&:forms).each do |expectation|
          name = unanswered(expectation)
          next unless name

          Mistake.raise(BindingError, Quiet.run { refusal(expectation, name) },
                        expectation.location)
        end
      end

      # The same, for an execution that was recorded with no protocol to say what must be watched.
      def verify_recorded
        verify
        @definition.messages.each do |expectation|
          next unless expectation.names&.include?(:respond_to?)

          part = parts_for(expectation).find(&:answers_unannounced?)
          next unless part

          text = "respond_to? is not recorded for #{part.name}, which has method_missing " \
                 "without respond_to_missing?. Define that, or check the block live."
          Mistake.raise(BindingError, text, expectation.location)
        end
      end

      # For the lines whose message need not come, or with `all` for every line.
      def doubts(all:)
        demands = @definition.demands.select { |demand| all || demand.optional }
        doubts_of(demands.map(&:expectation).flat_map(&:forms))
      end

      # For the end of a run, when every class that will ever be loaded has been.
      def doubts_of_parts_in_place
        forms = @definition.messages.flat_map(&:forms)
        doubts_of(forms.select { |form| @definition.selectors.key?(form.receiver.name) })
      end

      # For the participants that are bound by a name which nothing has.
      def absentees
        return [] unless @cast.by_name?

        absent = @cast.parts.select { |part| part.absent? && !part.optional? }
        absent.reject { |part| part.constant.awaits_loading? }.map do |part|
          Doubt.of_absent(part.constant.name, @definition.location)
        end
      end

      private

      def at_risk
        @definition.derived(:at_risk_of_misspelling) do
          @definition.messages.select { |one| one.upper_bound? || one.names&.at(1) }
        end
      end

      def doubts_of(expectations)
        expectations.filter_map do |expectation|
          name = unanswered(expectation)
          next unless name

          effect = "this line can never be met"
          effect = "this expectation could never fail" if expectation.upper_bound?
          text = "#{lack(expectation, name)}, so #{effect}; #{fix(expectation, name)}"
          proof = -> { Slips.sure?(parts_for(expectation), name, expectation.location) }
          Doubt.new(text, expectation.location, proof)
        end
      end

      def pattern?(object)
        return true if Proc === object || Regexp === object

        Matchers.matcher?(object) || %i[mocha rr].include?(ForeignMatchers.family_of(object))
      end

      # Asking may walk the heap.
      def has?(part, name)
        @defined ||= {}
        @defined.fetch([part.name, name]) do |key|
          @defined[key] = part.answers?(name) || watched_though_non_public?(part, name)
        end
      end

      def watched_though_non_public?(part, name)
        (@log || unsent_log).watches_non_public?(part.name, name) && part.non_public_anywhere?(name)
      end

      # What a live check would watch.
      def unsent_log
        Watching::Log.new(@cast,
                          Watching::Sessions.of_protocol(@definition.native, @cast, nil).recording)
      end

      def parts_for(expectation)
        expectation.receiver.name ? [@cast.part(expectation.receiver.name)] : @cast.parts
      end

      def unanswered(expectation)
        parts = parts_for(expectation)
        expectation.names&.find do |name|
          parts.none? { |part| has?(part, name) } &&
            Quiet.run { parts.none? { |part| may_answer?(part, name) } } &&
            !@log&.ids(names: [name], to: expectation.receiver.name)&.any?
        end
      end

      # An object that says what it answers is believed. With no instance to ask, a name is taken
      # for a slip only if it is near a real one.
      def may_answer?(part, name)
        return false if part.class.hook?(name)
        # A library that may be absent may also be of a version that lacks the method.
        return true if part.optional? && MissingMethods.suggestion([part], name).nil?
        return true if may_gain_methods?(part) && !near_a_method?(part, name)

        part.subclasses? ? any_class_answers?(part, name) : missing_answers?(part, name)
      end

      def missing_answers?(part, name)
        return false if UNWATCHED.include?(name) || !part.custom?(:method_missing)
        return true if @log.nil? || passed_to_kernel?(part, name)
        return true if %i[respond_to? respond_to_missing?].none? { |asked| part.custom?(asked) }
        return MissingMethods.suggestion([part], name).nil? unless part.single?

        subject = part.subject
        return subject.respond_to?(name) if Reflection.answers?(subject, :respond_to?)

        Reflection.call(subject, :respond_to?, name)
      end

      def may_gain_methods?(part) = !@is_all_loaded && (part.in_place? || part.subclasses?)

      def near_a_method?(part, name) = !MissingMethods.suggestion([part], name).nil?

      # A class that has `method_missing` is believed if it says what it answers.
      def any_class_answers?(part, name)
        MissingMethods.with_subclasses(part.subject).any? do |klass|
          has = ->(method) { Reflection.own_method?(klass, method) }
          says_what = has.call(:respond_to_missing?) || has.call(:respond_to?)
          has.call(:method_missing) && (!says_what || klass.respond_to?(name))
        end
      end

      # A delegator has no `rand` or `puts`. Its `method_missing` finds them, though it denies
      # answering them.
      def passed_to_kernel?(part, name)
        klass = part.single? ? Reflection.class_of(part.subject) : part.subject
        defined?(::Delegator) && klass <= ::Delegator && Kernel.private_method_defined?(name)
      end

      def refusal(expectation, name)
        effect = "so this expectation could never fail"
        effect = "so this expectation could never be met" unless expectation.upper_bound?
        effect = "and each name must be one. Arguments go in .with" unless expectation.names.one?
        advice = name == :method_missing ? FOR_METHOD_MISSING : fix(expectation, name)
        "#{lack(expectation, name)}, #{effect}; #{advice}"
      end

      def lack(expectation, name)
        who = expectation.receiver.name ? "#{expectation.receiver} has no" : "no participant has a"
        "#{who} public method #{name.inspect} to watch"
      end

      def fix(expectation, name)
        parts = parts_for(expectation)
        mod = Slips.module_whose_instances_have(parts, name)
        if mod
          return "its instances do, so bind ObjectProtocol.any_instance_of(#{Mistake.show(mod)})."
        end

        other_word = parts.filter_map { |part| Slips.other_word_for(part, name) }.first
        return other_word if other_word

        reason = parts.filter_map { |part| MissingMethods.why_unwatched(part, name) }.first
        return reason if reason && parts.any? { |part| part.custom?(name) }

        for_the_name = name_fix(parts, name)
        return for_the_name if for_the_name
        return reason if reason && out_of_reach?(parts, name)

        "name one of its public methods, or remove the expectation."
      end

      # Whether no kind of line could have this method of Ruby's watched.
      def out_of_reach?(parts, name)
        parts.any? do |part|
          part.unwatchable?(name) || part.custom?(:method_missing)
        end
      end

      # A double has a method only once that has been allowed.
      def name_fix(parts, name)
        doubles = parts.map(&:subject).select { |subject| Frameworks.double?(subject) }
        doubled = doubles.flat_map { |double| Frameworks.methods_doubled_by(double) }
        allow = "a double has only the methods that it is allowed. Write allow(...).to " \
                "receive(#{name.inspect}) first."
        return allow if doubled.include?(name)

        near = Slips.suggestion(parts, name) || Spelling.nearest(name, doubled)
        return "did you mean #{near.inspect}?" if near

        allow if doubles.any? && doubled.empty?
      end
    end
  end
end
