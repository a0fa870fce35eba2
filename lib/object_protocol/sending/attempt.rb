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
        @negated || @calls.any?(&:optional?) ? with_vetting(block) : without_vetting(block)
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

      # That the calls came says all that there is to know.
      def without_vetting(block)
        script = Script.new(@calls, false)
        check = Matching::Check.new(script, Watching::Log.new(script.cast, script.plan, :live))
        watch(check, block)
        return true if check.decide.satisfied? && check.native.errors.empty?

        relabel(check)
        verdict
      end

      # A call that need not come may be missing only because it is looked for in the wrong place.
      def with_vetting(block)
        @script = Script.labelled(@calls, @negated)
        definition = @script.definition
        log = Watching::Log.new(@script.cast, @script.plan, :live)
        @check = Matching::Check.new(definition, log)
        Vetting::RecordCopies.watching(log, definition.messages) { watch(@check, block) }
        verdict
      end

      def watch(check, block)
        Checking::EarlyExit.doubting { @result = check.log.watch(block, check.native) }
      end

      # The same check, with the names and the protocol that a report needs.
      def relabel(check)
        @script = Script.labelled(@calls, false)
        log = Watching::Log.new(@script.cast, @script.plan, :live, check.log.native)
        @check = Matching::Check.new(@script.definition, log, check.native)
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
        Vetting::Answers.new(@check.definition, log.cast, log).verify_lines(unseen)
      end
    end
  end
end
