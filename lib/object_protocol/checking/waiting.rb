# frozen_string_literal: true

class ObjectProtocol
  module Checking
    # Goes on watching after a block has ended, until the protocol is satisfied or the time is up.
    module Waiting
      PAUSE = 0.005

      class << self
        # A block that runs this one, and then waits.
        def after(block, seconds, live)
          unless Numeric === seconds && seconds.real? && seconds >= 0 && seconds.finite?
            Mistake.wrong_type(seconds, "a number of seconds. Give within one such as 2 or 0.5.")
          end
          lambda do
            block.call
            Quiet.run { wait(live.check, Originals.seconds + seconds) }
          end
        end

        private

        # A protocol that holds for no messages at all could be broken by any that comes later.
        def wait(check, deadline)
          of_no_messages = Matching::Check.new(check.definition,
                                               Watching::Log.empty(check.log.cast))
          may_end_early = !of_no_messages.decide.satisfied?
          until Originals.seconds >= deadline || (may_end_early && satisfied_for_good?(check))
            sleep((deadline - Originals.seconds).clamp(0, PAUSE))
          end
        end

        def satisfied_for_good?(check) = check.decide.satisfied? && !check.native.inside_a_call?
      end
    end
  end
end
