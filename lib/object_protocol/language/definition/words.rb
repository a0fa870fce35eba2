# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # The words of the language that are not reserved: a participant or a helper of the same name
    # wins.
    class Words
      NAMES = %i[
        the on_behalf_of for_each during_each outside whenever include any_instance_of
        any_subclass_of constant code_in
      ].freeze

      # These are words only where no test framework has them.
      PATTERNS = %i[any_args anything hash_including].freeze

      def initialize(builder, location)
        @builder = builder
        @location = location
      end

      # A variable: the same value wherever it stands. Given a stand-in, one and the same of its
      # objects.
      def the(subject, pattern = BasicObject, &block)
        if block
          Mistake.dropped_block("the", "Pass a pattern: the(:name, ->(value) { }).",
                                DefinitionError)
        end
        variable = variable(subject, "the")
        if StandIn === variable.subject && !BasicObject.equal?(pattern)
          Mistake.raise(DefinitionError,
                        "#{variable} takes no pattern. Use .when { |message| } to narrow it.")
        end
        use = Variable.new(@builder, variable, StandIn === subject ? subject : pattern, @location)
        @builder.variables.uses << use
        use
      end

      # These four write a participant in place. {ObjectProtocol} has each for binding too.

      def any_instance_of(mod, optional: false, doubles: false, &block)
        in_place(:any_instance_of, block) { Selectors.instances_of(mod, optional:, doubles:) }
      end

      def any_subclass_of(klass, optional: false, &block)
        in_place(:any_subclass_of, block) { Selectors.subclasses_of(klass, optional:) }
      end

      def constant(name, optional: false, &block)
        in_place(:constant, block) { Selectors.named(name, optional:) }
      end

      def code_in(*paths, optional: false, &block)
        in_place(:code_in, block) { Selectors.code_in(paths, optional:) }
      end

      # The participant, or anyone while a message to it is running on the same thread.
      def on_behalf_of(stand_in, &block)
        if block
          Mistake.dropped_block("on_behalf_of", "Write on_behalf_of(a).sends(:name).to(b).",
                                DefinitionError)
        end
        OnBehalfOf.new(@builder, @builder.participant(stand_in, "on_behalf_of"))
      end

      # The block holds for each value of a variable, or each object of a participant.
      def for_each(subject, count = (1..), &block)
        variable = if Variable === subject && !subject.participant?
                     bare_name(subject)
                   else
                     variable(subject, "for_each")
                   end
        @builder.clause(:for_each, variable, Count.of_rounds(count, :for_each), @location, block)
      end

      # The block holds for what is sent during each message that fits the call.
      def during_each(call, count = (1..), &block)
        call = @builder.take_back(call, :during_each)
        @builder.clause(:during_each, call, Count.of_rounds(count, :during_each), @location, block)
      end

      # The block holds for what is sent during no message that fits the call.
      def outside(call, &block)
        @builder.clause(:outside, @builder.take_back(call, :outside), nil, @location, block)
      end

      # After each message that fits the call has ended, the block holds for what is sent on any
      # thread, up to the next message that fits `up_to`.
      #
      # With `before_dropping`, an enforced protocol waits for the block's one message for as long
      # as the program holds that variable's object, even after the test has ended.
      #
      # With `before_exit`, it waits until the process has ended. That variable is the path of a
      # file or a folder, and it is enough if that is gone by then. With `in_tests: false`, neither
      # counts a call that test code makes, or whose value test code is handed.
      def whenever(call, count = (1..), up_to: nil, before_dropping: nil, before_exit: nil, # rubocop:disable Metrics/ParameterLists
                   in_tests: true, &block)
        unless in_tests || before_dropping || before_exit
          Mistake.raise(DefinitionError, "in_tests: needs before_dropping or before_exit. Add one.")
        end
        call = @builder.take_back(call, :whenever)
        up_to = @builder.take_back(up_to, :whenever) unless up_to.nil?
        count = Count.of_rounds(count, :whenever)
        ending = Clause::Ending.new(up_to, before_dropping, before_exit, in_tests)
        @builder.clause(:whenever, [call, ending], count, @location, block)
      end

      # Any number of arguments.
      def any_args = ArgumentPatterns::ANY_ARGS

      # Any one value.
      def anything = ArgumentPatterns::ANYTHING

      # A hash that has these keys, and these keys with values that match.
      def hash_including(*keys, **pairs) = ArgumentPatterns::HashIncluding.new(keys, pairs)

      # Another protocol's lines, here.
      def include(protocol, **renamed, &block)
        if block
          Mistake.dropped_block("include", "Write its lines after the include.", DefinitionError)
        end
        inclusion = Inclusion.new(@builder, Definition.of(protocol), renamed)
        @builder.add_all(inclusion.nodes, @location)
      end

      private

      def in_place(word, block)
        if block
          Mistake.dropped_block(word, "To narrow a message, use .when { }.", DefinitionError)
        end
        @builder.in_place.stand_in_for(yield)
      end

      def variable(subject, word)
        return @builder.variables.named(subject) if Symbol === subject
        if StandIn === subject && @builder.participant(subject, word)
          return @builder.variables.named(subject)
        end

        Mistake.raise(DefinitionError, "#{word} needs a Symbol or a stand-in, not " \
                                       "#{Mistake.show(subject)}. Write #{word}(:token) or " \
                                       "#{word}(order).")
      end

      def bare_name(use)
        name = use.variable.subject.inspect
        Mistake.raise(DefinitionError,
                      "for_each takes the variable's name. Write for_each(#{name}).")
      end
    end
  end
end
