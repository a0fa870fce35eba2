# frozen_string_literal: true

class ObjectProtocol
  module Vetting
    # Finds negative expectations that held only because they were looking in the wrong place.
    class BlindSpots
      def initialize(check)
        @check = check
        @log = check.log
      end

      def doubts
        among(:upper_bound?, %i[class_for_instance subclass absent_sender copied_record other_form
                                module_function])
      end

      # Under `not_to`, a line that is blind to its message is what lets the test pass.
      def of_negation = among(:message?, %i[class_for_instance subclass copied_record])

      # An enforced protocol's sender is absent from most examples.
      # With variables most messages are near misses, and looking at them all would slow every test.
      def of_enforcement
        definition = @check.definition
        tests = definition.derived(:blind_spots_of_enforcement) do
          has_senders = definition.messages.any? { |one| one.sender.name }
          has_forms = definition.variables.empty? &&
                      definition.messages.any? { |one| one.upper_bound? && one.argument_list }
          [*(:class_for_instance if has_senders), *(:other_form if has_forms)]
        end
        tests += [:subclass] if @log.bypasses.any?
        tests.empty? ? [] : among(:upper_bound?, tests)
      end

      # What holds for all tests or for none, and takes a walk of the heap to find out.
      def of_whole_run = among(:upper_bound?, [:module_function])

      # Each of the next six gives the text of a doubt about one line, or `nil`.

      def class_for_instance(expectation, id)
        mod = bound_object(expectation.sender)
        return unless Module === mod
        return if @check.near_misses(id, :sender).none? { |sent| instance?(sent.sender, mod) }

        "#{expectation.sender.name} is bound to #{Mistake.show(mod)} itself, but an instance of " \
          "it sent the message. Bind ObjectProtocol.any_instance_of(#{Mistake.show(mod)})."
      end

      # Only a live check's negative lines have been compared with what a subclass was sent.
      def subclass(expectation, id)
        is_compared = expectation.upper_bound? && @log.live?
        part, message, _, subclass = @log.bypasses.find do |name, sent, line, _|
          next line == id if is_compared

          [nil, name].include?(expectation.receiver.name) && expectation.names&.include?(sent)
        end
        return unless part

        shown = Mistake.show(@log.cast.part(part).subject)
        "#{part} is bound to #{shown} itself, but its subclass #{Mistake.show(subclass)} was " \
          "sent #{message.inspect}. To watch the subclasses too, bind " \
          "ObjectProtocol.any_subclass_of(#{shown})."
      end

      def absent_sender(expectation, id)
        name = expectation.sender.name
        return if @log.cast.part(name)&.code?

        sent = name && @check.near_misses(id, :sender).first
        unless sent && @log.narrowed_names.empty? &&
               @log.ids(involving: name, housekeeping: false).empty?
          return
        end

        other = Printing::Lines.new(@log.cast, 60).who(sent.sender)
        "#{name} took no part: it neither sent nor received a message, and #{other} sent " \
          "#{sent.name.inspect}. Bind the object that acts, or write anyone."
      end

      def copied_record(expectation, _id)
        name = expectation.receiver.name
        return unless name ? @log.copied_names.include?(name) : @log.copied_names.any?

        name ||= @log.copied_names.first
        "#{name} is one saved record, but the code found its own copy of it, whose messages are " \
          "not seen. Bind ObjectProtocol.any_equal_to(#{name})."
      end

      def other_form(expectation, id)
        list = expectation.argument_list
        return if list.nil? || list.rest

        near_misses = @check.near_misses(id, :arguments)
        sent = near_misses.find { |one| differs_only_in_form?(expectation, one) }
        return unless sent

        lines = Printing::Lines.new(@log.cast, 60)
        "#{lines.message(sent)} differs from this line only in the form of its arguments. Write " \
          "them as they are sent."
      end

      def module_function(expectation, _id)
        mod = bound_object(expectation.receiver)
        return unless Module === mod && !(Class === mod)

        name = expectation.names&.find do |one|
          mod.private_method_defined?(one) || mod.method_defined?(one)
        end
        return unless name && included_by_user?(mod)

        shown = Mistake.show(mod)
        "a bare #{name} goes to the caller's own copy of that method, not to #{shown}, so it is " \
          "not seen. Have the code call #{shown}.#{name}, or an object that you can bind."
      end

      private

      def among(kind_of_line, tests)
        @check.definition.messages.each_with_index.filter_map do |expectation, id|
          text = nil
          if expectation.public_send(kind_of_line)
            tests.each { |test| text ||= public_send(test, expectation, id) }
          end
          Doubt.new(text, expectation.location) if text
        end
      end

      def bound_object(party)
        part = party.name && @log.cast.part(party.name)
        part.subject if part&.single?
      end

      def instance?(object, mod)
        if WeakReference === object
          Reflection.below([object.klass], [mod]).any?
        else
          Reflection.call(object, :is_a?, mod)
        end
      end

      # Lists, keywords and symbols are easily written the other way.
      def differs_only_in_form?(expectation, sent)
        list = expectation.argument_list
        return false if expectation.block? && !sent.block_given
        return true if takes_them_all?(list.patterns, sent.arguments)
        if @check.native.match?(list.patterns, sent.arguments)
          return list.keywords? && !sent.keywords
        end

        @check.native.match?(formless(list.patterns), formless(sent.arguments))
      end

      # A lambda tests one argument, not the whole list.
      def takes_them_all?(patterns, arguments)
        patterns.one?(Proc) && patterns.size == 1 && arguments.size > 1 &&
          patterns.first.arity == arguments.size
      end

      def formless(values, depth = 3)
        values.flat_map do |value|
          case value
          when Symbol then [value.name]
          when Array then depth.zero? ? [value] : formless(value, depth - 1)
          when Hash then [depth.zero? ? value : formless_pairs(value, depth - 1)]
          else [value]
          end
        end
      end

      def formless_pairs(hash, depth)
        hash.to_h { |key, value| [formless([key], depth), formless([value], depth)] }
      end

      def included_by_user?(mod)
        return true if Object <= mod

        classes = Helpers.classes_below([mod]) - [mod.singleton_class]
        classes.any? { |klass| klass.singleton_class? || Reflection.users_module?(klass) }
      end
    end
  end
end
