# frozen_string_literal: true

class ObjectProtocol
  module Checking
    # Runs a block while a protocol is held against each message as it is sent.
    class Live
      PAUSE = 0.005

      def initialize(definition, cast)
        @definition = definition
        @log = Watching::Log.new(cast, Matching::Interest.of(definition).live_plan(cast), :live)
        @check = Matching::Check.new(definition, @log)
      end

      # Returns the check, with its verdict.
      def run(block, within)
        verify_seconds(within) unless within.nil?
        negatives = @definition.derived(:upper_bounds) do
          @definition.messages.select(&:upper_bound?)
        end
        EarlyExit.doubting do
          Vetting::RecordCopies.watching(@log, negatives) do
            watched = within ? -> { run_and_wait(block, within) } : block
            @log.watch(watched, @check.native, @log.cast.scope_for(block))
          end
        end
        Vetting::Answers.new(@definition, @log.cast, @log).verify
        @check.decide
      end

      private

      def verify_seconds(seconds)
        return if Numeric === seconds && seconds.real? && seconds >= 0 && seconds.finite?

        Mistake.wrong_type(seconds, "a number of seconds. Give within one such as 2 or 0.5.")
      end

      # A protocol that holds for no messages at all could be broken by any that comes later.
      def run_and_wait(block, seconds)
        block.call
        Native.quietly do
          deadline = now + seconds
          of_no_messages = Matching::Check.new(@definition, Watching::Log.new(@log.cast))
          may_end_early = !of_no_messages.decide.satisfied?
          until now >= deadline || (may_end_early && satisfied_for_good?)
            sleep((deadline - now).clamp(0, PAUSE))
          end
        end
      end

      def satisfied_for_good? = @check.decide.satisfied? && !@check.native.inside_a_call?

      def now = Originals.seconds
    end
  end
end
