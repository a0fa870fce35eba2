# frozen_string_literal: true

class ObjectProtocol
  module Checking
    # A watched block that is left by `throw`, `return` or `break` takes its check along.
    module EarlyExit
      TEXT = "the block was left by throw, return or break, so the protocol was never checked. " \
             "Let the block end, or put the catch inside it."

      def self.doubting
        left = true
        yield
        left = false
      rescue Exception # rubocop:disable Lint/RescueException -- only noted: the test will not pass
        left = false
        raise
      ensure
        if left && Originals.thread.status != "aborting"
          Vetting::Policy.apply { [Vetting::Doubt.new(TEXT, Places.users_frames.first)] }
        end
      end
    end
  end
end
