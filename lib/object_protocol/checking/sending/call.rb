# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # One call that a block must make, or must not. It has the chain of a protocol's `sends`.
    class Call
      include Definition::Constraints

      ONCE = Definition::Count.new(1, 1)
      NO_SENDERS = [].freeze
      CHAIN = %i[
        from with with_block without_block returning raising when once twice thrice exactly at_least
        at_most times time stubbed only
      ].freeze
      HABITS = Definition::Constraints::HABITS.merge(
        and_return: "To answer in place of the real method, write .stubbed(value). To check the " \
                    "real value, write .returning(value).",
        and_raise: "To raise in place of the real method, write .stubbed { raise error }. To " \
                   "check the real error, write .raising(error).",
        and_yield: "Write .stubbed { |*, &block| block.call(value) }.",
        and_call_original: "Remove it: the real method runs, unless you write .stubbed.",
        returns: "To answer in place of the real method, write .stubbed(value). To check the " \
                 "real value, write .returning(value).",
        never: "Write not_to send_to(...), or refute_sends.",
        ordered: "Write send_to(...).and_then send_to(...).",
        to: "The receiver comes first: send_to(receiver, :name)."
      ).freeze
      OPTIONS = %i[with with_block from times returning raising stub only message].freeze
      PLACE_FOR_CODE = "Put the code in the block of expect or assert_sends. For a block that " \
                       "answers in place of the real method, write .stubbed { }."

      # `word` is what the user has called, for errors. `senders` has the one sender, or none.
      attr_reader :word, :receiver, :name, :senders, :location
      # A {Stub} or `nil`, and whether it has `only`.
      attr_reader :stub, :exclusive

      def initialize(word, arguments, location)
        @word = word
        @location = location
        @receiver, @name = receiver_and_name(arguments)
        verify_watchable(@receiver)
        @senders = NO_SENDERS
        @stub = nil
        @exclusive = false
        clear_constraints
      end

      # The object that sends it.
      def from(sender, &block)
        amend(:from, !senders.empty?, block)
        verify_watchable(sender)
        @senders = [sender]
        self
      end

      # Answers every call of this name in place of the real method: with `nil`, the value, or what
      # the block gives for the call's arguments.
      def stubbed(*values, &block)
        if stub
          mistake("this #{word} already has its .stubbed. Keep one.")
        elsif values.size > 1
          mistake(".stubbed takes one value. For several in turn, write .stubbed { list.shift }.")
        elsif block && !values.empty?
          mistake(".stubbed takes a value or a block. Keep one.")
        end
        @stub = Stub.new(values, block)
        self
      end

      # Forbids every other call of this name.
      def only(*values, &block)
        mistake(".only takes nothing. Write .with(...).only.") if block || !values.empty?
        @exclusive = true
        self
      end

      # A copy whose stub has this block.
      def answering_with(block) = dup.tap { |copy| copy.stub = Stub.new([], block) }

      HABITS.each do |method, fix|
        define_method(method) { |*| mistake("#{word} has no .#{method}. #{fix}") }
      end

      def form = :sends

      def required_count = count || ONCE

      # Whether any block would satisfy it.
      def always_holds?
        return false if count.nil? || count.min.positive? || count.max

        is_narrow = argument_list || outcome || condition || !block.nil? || !senders.empty?
        !(exclusive && is_narrow)
      end

      # For the keywords of an assertion.
      def apply(options)
        options.each { |key, value| apply_option(key, value) }
        self
      end

      protected

      attr_writer :stub

      private

      def receiver_and_name(arguments)
        receiver, name = arguments
        is_name = Symbol === name || String === name
        if arguments.size < 2 || !is_name
          mistake("#{word} needs the receiver and then the method's name, as in " \
                  "#{word}(mailer, :deliver).")
        elsif arguments.size > 2
          fix = word == "send_to" ? ".with(...)" : "with: [...], and a text in message:"
          mistake("#{word} takes one method's name. Its arguments go in #{fix}.")
        end
        [receiver, name.to_sym]
      end

      def verify_watchable(object)
        return if Reflection.watchable?(object)

        fix = String === object ? "a copy, such as string.dup" : "an object that holds it"
        Mistake.raise(BindingError, "#{word} cannot watch #{Mistake.show(object)}, which Ruby " \
                                    "shares everywhere. Use #{fix}.", location)
      end

      def list_of(value)
        return value if Array === value

        mistake("with: needs an Array of the arguments. Write with: [#{Mistake.show(value)}].")
      end

      def apply_option(key, value)
        case key
        when :with then with(*list_of(value))
        when :from, :returning then public_send(key, value)
        when :raising then raising(*(Array === value ? value : [value]))
        when :times then @count = Definition::Count.of_rounds(value, :times)
        when :with_block then flag(key, value) ? with_block : without_block
        when :stub then Proc === value ? stubbed(&value) : stubbed(value)
        when :only then only if flag(key, value)
        else refuse_option(key)
        end
      end

      def flag(key, value)
        return value if [true, false].include?(value)

        mistake("#{key}: needs true or false, not #{Mistake.show(value)}.")
      end

      def refuse_option(key)
        near = Spelling.nearest(key, OPTIONS)
        fix = near ? "Did you mean #{near}:?" : "It has #{OPTIONS.join(":, ")}:."
        mistake("#{word} has no option #{key}:. #{fix}")
      end

      def amend(part, earlier, block)
        if block
          mistake("this block would be ignored. #{PLACE_FOR_CODE} To test an argument, write " \
                  ".with(->(value) { }).")
        end
        mistake("this #{word} already has its .#{part}. Keep one.") if earlier
      end

      def mistake(text) = Mistake.raise(DefinitionError, text, location)
    end
  end
end
