# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Runs a block, and says whether it has made some calls.
    class Attempt
      # For the sequences of a {Chain}.
      def self.of(sequences, negated)
        sequences.size == 1 ? new(sequences.first, negated) : JointAttempt.new(sequences, negated)
      end

      # With `negated`, the block must not make the one call. `others` are the calls that another
      # attempt expects of the same block.
      def initialize(calls, negated, others = Script::NONE)
        @calls = calls
        refuse_negation if negated
        Stub.refuse_rivals(calls) if calls.size > 1
        @script = Script.new(calls, negated, others)
        @session = @script.session
        @live = Checking::Live.new(@session, @script)
        @check = nil
      end

      # Whether the test passes. It raises or warns if that may be an accident. The method's own
      # block gives the errors that have left the watched one for a matcher of the test's.
      def passes?(block, &)
        prepare_stubs if @calls.any?(&:stub)
        @live.watch(block)
        holds?(&)
      ensure
        @script.doubles.each(&:take_back)
      end

      # A {JointAttempt} takes the same steps for several attempts.

      # A misspelt stub is refused now, since in the block it would let the real method run.
      def prepare_stubs
        @script.doubles.each(&:lend)
        return unless @session.doubtful_stubs?

        check = @live.check
        lines = check.definition.messages.first(@calls.size)
        stubbed = lines.select.with_index { |_, id| @calls[id].stub }
        Vetting::Answers.new(check.definition, check.log.cast, check.log).verify_lines(stubbed)
      end

      def doubles = @script.doubles

      def watch(block) = @live.watch(block)

      # The verdict on the block that has been watched.
      def holds?
        forget_refusals(yield) if block_given? && refused?
        return false if refused?
        return true if @live.beyond_doubt?(true) && !@calls.first.always_holds?

        @check = @live.check
        refuse_misspellings
        @check.decide
        has_strays = @script.exclusive_ids.any? { |id| @check.native.strays(id).any? }
        return false if has_strays

        Vetting.review(@check, true)
        @check.satisfied?
      end

      # The block's value.
      def result = @live.value

      def report(colour) = Report.new(@script, @check, colour).to_s

      private

      def refused? = !@script.refusals.empty?

      # Errors with the same text and backtrace are equal, so each is known by its identity.
      def forget_refusals(errors)
        @script.refusals.reject! { |refusal| errors.any? { |error| refusal.equal?(error) } }
      end

      def refuse_negation
        call = @calls.first
        if @calls.size > 1
          refuse("a forbidden call cannot go with and_then, since almost anything would pass. " \
                 "Expect the order that you do want.")
        elsif call.count
          refuse("a forbidden call cannot have a count, since any other count would pass. Remove " \
                 "it, or expect the count that you do want.")
        elsif call.exclusive
          refuse("a forbidden call cannot have only. To forbid every call of that name, remove " \
                 "it and the arguments. To allow just these, expect them with at_least(0).only.")
        elsif call.outcome && call.stub && !call.stub.block
          refuse("a forbidden call that is stubbed with a value cannot have an outcome, which " \
                 "would only test the stub. Remove the #{call.outcome.ending}.")
        end
      end

      def refuse(text) = Mistake.raise(DefinitionError, text, @calls.first.location)

      # A message that has come needs no other proof that its name is right.
      def refuse_misspellings
        log = @check.log
        unseen = @check.definition.messages.select { |line| log.ids(names: line.names).empty? }
        answers = Vetting::Answers.new(@check.definition, log.cast, log)
        answers.verify_senders(@check.definition.messages) unless sent_by_its_sender?
        answers.verify_lines(unseen)
      end

      def sent_by_its_sender?
        @check.definition.messages.each_index.any? { |id| @check.native.fitting(id).any? }
      end
    end
  end
end
