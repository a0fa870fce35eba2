# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Sees that a run is finished however its process ends, and that a late breach fails it.
    #
    # There are two moments. An `at_exit` hook finishes the run, while other threads and finalizers
    # still work. What is left on the disk is known only after the last such hook, and Ruby runs
    # finalizers then. `exit!` has both at once.
    class Ending
      # The first block finishes the run, and the second has its last word. Each may raise.
      def initialize(finish, last_word)
        @finish = finish
        @last_word = last_word
        @status = 1
        @failed_pid = nil
        Originals.at_the_very_end { reporting(&@last_word) }
        Helpers.ending = self
        Native::Tests.announce_exit
      end

      # For each process that runs tests. A forked worker may never reach its framework's hook.
      def add_exit_hook
        pid = Originals.pid
        Originals.at_exit do
          note_status($!) # rubocop:disable Style/SpecialGlobalVars -- English is not loaded
          reporting(&@finish) if Originals.pid == pid
        end
      end

      def fail_process
        @failed_pid = Originals.pid
        Native::Tests.fail_with_status(@status)
      end

      # `status` is the argument of `exit!`.
      def exiting_at_once(status = false) # rubocop:disable Style/OptionalBooleanParameter
        keep_status(status)
        reporting(&@finish)
        reporting(&@last_word)
      end

      private

      # A status that already says "failed" is kept.
      def note_status(error)
        keep_status(error.status) if SystemExit === error
      end

      def keep_status(status)
        @status = status if Integer === status && status.positive?
        fail_process if @failed_pid == Originals.pid
      end

      # Raising is no use, since any later hook could still end with status 0.
      def reporting
        yield
      rescue Error => e
        fail_process
        $stderr.write(e.full_message(highlight: false).sub(/\n*\z/, "\n"))
      end
    end
  end
end
