# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Runs a block, and says whether it has made some calls.
    class Attempt
      # With `negated`, the block must not make the one call.
      def initialize(calls, negated)
        @calls = calls
        refuse_negation if negated
        @script = Script.new(calls, negated)
        @live = Checking::Live.new(@script.session, @script)
        @check = nil
      end

      # Whether the test passes. It raises or warns if that may be an accident.
      def passes?(block)
        @live.watch(block)
        return true if @live.beyond_doubt?(true) && !@calls.first.always_holds?

        @check = @live.check
        refuse_misspellings
        Vetting.review(@check.decide, true)
        @check.satisfied?
      end

      # The block's value.
      def result = @live.value

      def report(colour) = Report.new(@script, @check, colour).to_s

      private

      def refuse_negation
        call = @calls.first
        if @calls.size > 1
          refuse("not_to cannot go with and_then, since almost anything would pass. Expect the " \
                 "order that you do want.")
        elsif call.count
          negation = call.word == "send_to" ? "not_to send_to" : call.word
          refuse("#{negation} cannot have a count, since any other count would pass. Remove it, " \
                 "or expect the count that you do want.")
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
