# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # A {Test} between its start and its finish, with the extension's watch on it.
    class RunningTest
      attr_reader :test, :lineup, :thread, :fiber, :pid

      # An {Enforcement::Setup} for each enforcement that could start.
      attr_reader :setups

      # Pairs of an enforcement and what went wrong in checking it.
      attr_reader :errors

      def initialize(test, lineup)
        @test = test
        @lineup = lineup
        @thread = Originals.thread
        @fiber = Originals.fiber
        @is_own_thread_only = test.own_thread_only?
        @error_at_start = $! # rubocop:disable Style/SpecialGlobalVars -- English is not loaded
        @setups = @errors = @handed_over = Test::NONE
        @is_abandoned = false
        @pid = nil
      end

      def own_thread_only? = @is_own_thread_only

      def start
        test.started
        generation = watch
        return if generation == Watching::Constant.generation

        # Starting has shown that a name has a new class, which must be vetted.
        Native.finish_test(self, nil)
        Watching::Constant.take_unannounced
        @errors = Test::NONE
        watch
      end

      # See `finish_test` in the extension.
      def stop = Native.finish_test(self, pid)

      def add_error(enforcement, error)
        @errors += [[enforcement, error]]
      end

      def note_handed_over(findings) = @handed_over += findings.map(&:key)

      # Whether a unit inside it has given the program this finding.
      def handed_over?(finding) = @handed_over.include?(finding.key)

      # The run is ending, and nobody has finished it.
      def abandon = @is_abandoned = true

      # Whether its runner will never report its failures.
      def abandoned? = @is_abandoned || (cut_short? && SystemExit === $!) # rubocop:disable Style/SpecialGlobalVars

      # Whether `exit` or a signal is ending it.
      def cut_short?
        error = $! # rubocop:disable Style/SpecialGlobalVars
        (SystemExit === error || SignalException === error) && !error.equal?(@error_at_start)
      end

      private

      # Returns the generation of constants for which it has been set up.
      def watch
        @setups = lineup.setups_for(self)
        generation = Watching::Constant.generation
        reach = own_thread_only? ? :own_thread : :all_threads
        @pid = Native.start_test(self, lineup.natives_of(@setups), reach)
        generation
      end
    end
  end
end
