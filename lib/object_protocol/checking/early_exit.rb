# frozen_string_literal: true

class ObjectProtocol
  module Checking
    # A watched block that is left early takes its check along.
    module EarlyExit
      LEFT = "the block was left by throw, return or break, so the protocol was never checked. " \
             "Let the block end, or put the catch inside it."

      class << self
        def doubting
          has_ended = false
          yield
          has_ended = true
        rescue Exception => e # rubocop:disable Lint/RescueException -- it is only noted
          has_ended = true
          note_error(e)
          raise
        ensure
          doubt_leaving unless has_ended
        end

        private

        def doubt_leaving
          return if Originals.thread.status == "aborting"

          Vetting::Policy.apply { [Vetting::Doubt.new(LEFT, Places.users_frames.first)] }
        end

        # The error mostly fails the test. If the test passes, something around the check took it.
        def note_error(error)
          return if Error === error

          Quiet.run do
            text = "the block raised #{Reflection.class_name_of(error)}, so its calls were never " \
                   "checked. Nest the two the other way round: put the assert_raises, " \
                   "raise_error or rescue inside the watched block."
            Vetting::Policy.if_the_test_passes(Vetting::Doubt.new(text, Places.users_frame))
          end
        end
      end
    end
  end
end
