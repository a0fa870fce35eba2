# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # One protocol held against one execution, with its verdict.
    class Check
      # A comparison that raised. `error` is `:ambiguous` for a variable with no one value.
      Fault = Struct.new(:expectation, :message, :error, keyword_init: true)

      # The offences against an enforced protocol that came the same way. `fault` is `:forbidden`,
      # `:unplaced`, `:missing` or `:within_count`. `samples` has the value of a `for_each`, if any.
      Cause = Struct.new(:fault, :expectation, :message, :call, :samples, :times, :most_at_once,
                         keyword_init: true)

      # A message that fits an expectation. `values` is from the number of each variable.
      Fit = Struct.new(:message, :expectation, :lifted, :returned_before, :values, # rubocop:disable Lint/StructNewOverride
                       keyword_init: true)

      attr_reader :definition, :log, :native

      def initialize(definition, log)
        @definition = definition
        @log = log
        conditions = ->(id, fields) { condition_holds?(id, fields) }
        @native = Native::Check.new({ protocol: definition.native, recording: log.native,
                                      conditions: })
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

      def diagnosis
        return if satisfied?

        Diagnosis.from(log.revive(Native.quietly { native.diagnosis }), definition)
      end

      def causes = native.causes.map { |fields| Cause.new(**log.revive(fields)) }

      # For the expectations with these ids, and the messages from `first` on.
      def fits(ids, first) = native.fits(ids, first).map { |fields| Fit.new(**fields) }

      # The first for each expectation.
      def faults = native.errors.map { |fields| Fault.new(**fields) }

      # The first few messages that an expectation misses only by their `:sender`, `:arguments` or
      # `:outcome`.
      def near_misses(id, part)
        native.near_misses(id).fetch(part).map { |message| log.details(message) }
      end

      private

      def condition_holds?(id, fields)
        condition = definition.messages[id].condition
        return condition.call unless fields

        # All the conditions that are asked about one message get the same fields.
        condition.call(fields[:sent_message] ||= log.sent_message(Watching::Details.new(fields)))
      end
    end
  end
end
