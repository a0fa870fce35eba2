# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # The core's account of a failure. Expectations and messages are given by their ids.
    Diagnosis = Struct.new(:kind, :expectation, :related, :message_ids, :counts, :progress, :met, :also_awaited, :at)

    # One protocol held against one execution, with its verdict. Every adapter goes through here.
    class Check
      class << self
        # Something to call with each protocol that is checked, and its verdict.
        attr_accessor :listener

        # `method` is what the user called, for the errors.
        def of(protocol, execution, block, method)
          expect_protocol(protocol)
          Mistake.raise(ArgumentError, "#{method} takes an execution or a block. Pass only one.") if execution && block
          Mistake.no_block(method) unless execution || block
          definition = protocol.__send__(:definition)
          check = block ? live(definition, protocol.__send__(:cast), block) : afterwards(definition, log_of(execution))
          listener&.call(definition, check.satisfied?)
          check
        end

        def afterwards(definition, log)
          expect_names(definition.names, log)
          Negatives.verify(definition, log.cast, log)
          new(definition, log) do |native|
            next if native.judge_log(Comparer.identity_matcher)

            Mistake.raise(LimitError, "a value that this check needs was too large or too deep to copy. " \
                                      "Check the block live, or raise ObjectProtocol.limits.copied_bytes.")
          end
        end

        def log_of(execution)
          return execution.__send__(:log) if Execution === execution

          wrong_type(execution, "an execution. Get one from ObjectProtocol.record.")
        end

        def expect_protocol(protocol)
          wrong_type(protocol, "a protocol. Define one with ObjectProtocol.new.") unless ObjectProtocol === protocol
        end

        def expect_names(names, log)
          unknown = names - log.cast.names
          return if unknown.empty?

          Mistake.raise(BindingError, "the execution has no participant named #{unknown.join(" or ")}. " \
                                      "Record one under that name, or use one of: #{log.cast.names.join(", ")}.")
        end

        private

        def live(definition, cast, block)
          Negatives.verify(definition, cast)
          log = Watching::Log.new(cast, live: true)
          new(definition, log) { |native| log.watch(block, native) }
        end

        def wrong_type(given, wanted)
          Mistake.raise(ArgumentError, "#{Mistake.show(given)} is not #{wanted}")
        end
      end

      attr_reader :definition, :log

      # Yields the native check, to have the messages compared.
      def initialize(definition, log)
        @definition = definition
        @log = log
        @native = Native::Check.new(definition.native, log.native)
        yield @native
        # A mismatch would let a negative expectation pass, so there an error must not count as one.
        errors.each { |id, _, error| raise error if definition.messages[id].negative? }
        @satisfied = decide
      end

      def satisfied? = @satisfied

      def diagnosis = (Diagnosis.new(*@native.diagnosis) unless satisfied?)

      # The ids of the messages that the protocol took.
      def taken = @native.taken

      # For each expectation whose comparing raised: its id, a message's id, and the error.
      def errors = @native.errors

      def match?(expected, actual) = @native.match?(expected, actual)

      private

      def decide
        verdict = @native.decide(ObjectProtocol.limits.search)
        return verdict unless verdict.nil?

        Mistake.raise(LimitError, "there are too many ways to match these messages to this protocol. Tell similar " \
                                  "expectations apart with .with, or raise ObjectProtocol.limits.search.")
      end
    end
  end
end
