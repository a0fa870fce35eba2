# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Runs a block, and says whether it has made some calls.
    class Attempt
      # The block's value.
      attr_reader :result

      # With `negated`, the block must not make the one call.
      def initialize(calls, negated)
        @calls = calls
        @negated = negated
        refuse_negation if negated
        @result = @script = @check = nil
      end

      # Whether the test passes. It raises or warns if that may be an accident.
      def passes?(block)
        is_plain = !@negated && @calls.size == 1 && PlainCheck.fits?(@calls.first)
        is_plain ? check_plainly(block) : check_as_a_protocol(block)
      end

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

      def check_plainly(block)
        plain = PlainCheck.new(@calls.first)
        Checking::EarlyExit.doubting { @result = plain.watch(block) }
        return true if plain.clean_pass?

        # A report needs the names and the protocol after all.
        prepare_check(plain.native)
        @check.log.verify_whole
        verdict
      end

      def check_as_a_protocol(block)
        prepare_check(nil)
        log = @check.log
        negatives = @check.definition.messages.select(&:upper_bound?)
        Checking::EarlyExit.doubting do
          Vetting::RecordCopies.watching(log, negatives) do
            @result = log.watch(block, @check.native)
          end
        end
        verdict
      end

      # `native` is the extension's check, if the block has already run.
      def prepare_check(native)
        @script = Script.new(@calls, @negated)
        log = Watching::Log.new(@script.cast, @script.plan, :live, native&.recording)
        @check = Matching::Check.new(@script.definition, log, native)
      end

      def verdict
        refuse_misspellings
        Vetting.review(@check.decide, true)
        @check.satisfied?
      end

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
