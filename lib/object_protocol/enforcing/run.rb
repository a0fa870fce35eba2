# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # One enforced protocol during one test. If nothing was sent, it can serve the next test too.
    class Run
      attr_reader :check

      # With `own_thread`, other threads' messages are left out.
      def initialize(definition, cast, options, own_thread)
        @thread = Thread.current
        @own_thread = own_thread
        @log = Watching::Log.new(cast, options.merge(thread: (@thread if own_thread)))
        @check = Matching::Check.new(definition, @log)
      end

      # `parts` are the participants that no lease keeps wrapped.
      def open(parts) = @log.open(check.native, parts)

      def serves?(own_thread) = @thread.equal?(Thread.current) && @own_thread == own_thread

      def pause
        @log.native.paused = true
      end

      def resume
        @log.native.paused = false
      end

      def close = @log.close

      # How many messages it has seen.
      def size = @log.native.size

      def untouched? = size.zero?

      # Each message from `first` on, with each of these lines that it fits.
      def fits(ids, first = 0)
        @log.verify_whole
        check.fits(ids, first)
      end

      # Returns the check, with its verdict.
      def decide
        @log.verify_whole
        check.decide(lenient: true)
      end
    end
  end
end
