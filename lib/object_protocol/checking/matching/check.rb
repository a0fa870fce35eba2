# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # One protocol held against one execution, with its verdict.
    class Check
      # A comparison that raised. `error` is `:ambiguous` for a variable with no one value.
      Fault = Struct.new(:expectation, :message, :error, keyword_init: true)

      # The offences against an enforced protocol that came the same way. `fault` is `:forbidden`,
      # `:unplaced`, `:missing`, `:displaced`, `:unexamined` or `:within_count`. `samples` has the
      # value of a `for_each`, if any. `word` and `call_word` are the actions that were asked for.
      # `occasion_size` is how many messages, from anywhere, were at fault on its worst occasion.
      # `call` and `after` are the messages of the `during_each` and the `whenever` around it.
      Cause = Struct.new(:fault, :expectation, :message, :call, :samples, :description, :times,
                         :most_at_once, :occasion_size, :word, :call_word, :after,
                         keyword_init: true)

      attr_reader :definition, :log, :native

      # `native` is given if the extension has made the check.
      def initialize(definition, log, native = nil)
        @definition = definition
        @log = log
        @native = native ||
                  Native::Check.new(definition.native, log.native, Blocks.new(definition, log.cast))
        @satisfied = nil
      end

      # Compares the messages of a finished execution, and decides.
      def read_log
        conditional = definition.messages.find(&:condition)
        if conditional
          Mistake.raise(DefinitionError, ".when asks about the moment of sending, which a " \
                                         "recorded execution has left behind. Check the block " \
                                         "live, or use .with.",
                        conditional.location)
        end
        return decide if native.judge_log(Matchers.identity_matcher)

        Mistake.raise(LimitError, "a value that this check needs was too large or too deep to " \
                                  "copy. Check the block live, or raise " \
                                  "ObjectProtocol.limits.copied_bytes.")
      end

      # Decides on the messages so far. With `lenient`, an execution may leave the protocol alone.
      def decide(lenient: false)
        @satisfied = native.decide(Limits::CURRENT.search, lenient)
        return self unless @satisfied.nil?

        Mistake.raise(LimitError, "there are too many ways to match these messages to this " \
                                  "protocol. Tell similar expectations apart with .with, or " \
                                  "raise ObjectProtocol.limits.search.")
      end

      def satisfied? = @satisfied

      # Whether the execution gave the protocol something to judge. One that only bounds how often
      # a message may come has had nothing, unless that message came.
      def exercised?
        return true if native.met_a_kind? || reached_a_receiver_in_place?
        return native.exercised? unless definition.self_describing?

        bounded = definition.derived(:bounded_lines) do
          lines = definition.messages
          lines.each_index.select { |id| lines[id].describer && !lines[id].negative? }
        end
        bounded.empty? ? native.exercised? : bounded.any? { |id| native.fitting(id).any? }
      end

      def diagnosis
        return if satisfied?

        Diagnosis.from(log.revive(Quiet.run { native.diagnosis }), definition)
      end

      def causes = native.causes.map { |fields| Cause.new(**log.revive(fields)) }

      # The first for each expectation.
      def faults = native.errors.map { |fields| Fault.new(**fields) }

      # The first few messages that an expectation misses only by their `:sender`, `:arguments` or
      # `:outcome`.
      def near_misses(id, part)
        native.near_misses(id).fetch(part).map { |message| log.details(message) }
      end

      private

      # A line that forbids some senders a message has had work, if another has sent that.
      def reached_a_receiver_in_place?
        return false if definition.selectors.empty?

        definition.messages.any? do |line|
          receiver = line.receiver.name
          next false unless line.negative? && definition.selectors.key?(receiver)

          log.ids(names: line.names, to: receiver, housekeeping: (false unless line.names)).any?
        end
      end
    end
  end
end
