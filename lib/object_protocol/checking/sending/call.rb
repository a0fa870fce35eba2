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
        at_most times time
      ].freeze
      HABITS = Definition::Constraints::HABITS.merge(
        never: "Write not_to send_to(...).",
        ordered: "Write send_to(...).and_then send_to(...).",
        to: "The receiver comes first: send_to(receiver, :name)."
      ).freeze

      # `word` is what the user has called, for errors. `senders` has the one sender, or none.
      attr_reader :word, :receiver, :name, :senders, :location

      def initialize(word, arguments, location)
        @word = word
        @location = location
        @receiver, @name = receiver_and_name(arguments)
        verify_watchable(@receiver)
        @senders = NO_SENDERS
        clear_constraints
      end

      # The object that sends it.
      def from(sender, &block)
        amend(:from, !senders.empty?, block)
        verify_watchable(sender)
        @senders = [sender]
        self
      end

      HABITS.each do |method, fix|
        define_method(method) { |*| mistake("#{word} has no .#{method}. #{fix}") }
      end

      def form = :sends

      def required_count = count || ONCE

      # Whether any block would satisfy it.
      def always_holds? = !count.nil? && count.min.zero? && count.max.nil?

      # For the keywords of an assertion.
      def apply(options)
        options.each do |key, value|
          case key
          when :with then with(*list_of(value))
          when :from, :returning then public_send(key, value)
          when :raising then raising(*(Array === value ? value : [value]))
          when :times then @count = Definition::Count.of_rounds(value, :times)
          else refuse_option(key)
          end
        end
        self
      end

      private

      def receiver_and_name(arguments)
        receiver, name = arguments
        is_name = Symbol === name || String === name
        if arguments.size < 2 || !is_name
          mistake("#{word} needs the receiver and then the method's name, as in " \
                  "#{word}(mailer, :deliver).")
        elsif arguments.size > 2
          fix = word == "send_to" ? ".with(...)" : "with: [...]"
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

      def refuse_option(key)
        known = %i[with from times returning raising]
        near = Spelling.nearest(key, known)
        fix = near ? "Did you mean #{near}:?" : "It has #{known.join(":, ")}:."
        mistake("#{word} has no option #{key}:. #{fix}")
      end

      def amend(part, earlier, block)
        if block
          mistake("this block would be ignored. Put the code in expect { }, or test an argument " \
                  "with .with(->(value) { }).")
        end
        mistake("this #{word} already has its .#{part}. Keep one.") if earlier
      end

      def mistake(text) = Mistake.raise(DefinitionError, text, location)
    end
  end
end
