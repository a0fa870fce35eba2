# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # One test, request or other piece of work, as its runner knows it. Each adapter has a subclass.
    class Test
      NONE = [].freeze

      # For what a user has passed to a public method.
      def self.from(name, location, method)
        return name if Test === name

        unless String === name || Symbol === name
          Mistake.wrong_type(name, %(a name. Write ObjectProtocol.#{method}("name").))
        end
        unless location.nil? || String === location
          Mistake.wrong_type(location, 'a location. Write location: "path:line".')
        end
        new(name.to_s, location)
      end

      # Those that have started in this process and not finished, oldest first.
      def self.running = Native::Tests.running

      # The latest that this thread has started, or `nil`.
      def self.latest_here = Native::Tests.latest_here

      # Those that would be told of a message that this thread sent to the enforcement.
      def self.answering_for(enforcement) = Native::Tests.answering_for(enforcement)

      # Looks between two tests for names that have been given new objects. Says whether any has.
      def self.notice_names = Native::Tests.notice_names

      attr_writer :failures

      # Once it has stopped: the enforcements that had something to judge.
      attr_accessor :exercised

      # What the blocks that give participants have for their `self`, or `nil`.
      attr_reader :context

      # Pairs of an enforcement and what went wrong in checking it.
      attr_reader :errors
      # Once it has started: the enforcements that it has, and the thread that it runs on.
      attr_reader :lineup, :thread

      def initialize(name = nil, location = nil, context = nil)
        @name = name
        @location = location
        @context = context
        @failures = @errors = @handed_over = @lineup = @exercised = NONE
        @thread = @error_at_start = nil
        @is_abandoned = false
      end

      def name = @location ? "#{@name} (#{@location})" : @name

      # A command that runs it alone, or `nil`.
      def rerun = nil

      # The path and the line at which it is written, or `nil`.
      def source_location = @location&.match(/\A(.*):(\d+)\z/) { |it| [it[1], it[2].to_i] }

      # Its enforcements, given those that are for the whole process.
      def enforcements(everywhere) = everywhere

      # Whether it counts in the number of tests.
      def counted? = true

      # Whether the program has begun it by hand, and so is given its findings.
      def returns_findings? = instance_of?(Test)

      # Whether a breach must fail the run, even if the test never comes to report it.
      def fails_the_run? = true

      # Whether it is another attempt at the test that came just before it.
      def retries?(_earlier) = false

      # Tests run off the main thread only if they run in parallel.
      def own_thread_only? = !Originals.main_thread?

      # Once it has finished: each {Failure} or error that must fail it. They refer to the test's
      # objects, so they are not kept.
      def take_failures
        taken = @failures
        @failures = NONE
        taken
      end

      def running? = Native::Tests.running?(self)

      # `lineup` has its enforcements.
      def start(lineup)
        @lineup = lineup
        @thread = Originals.thread
        @error_at_start = $! # rubocop:disable Style/SpecialGlobalVars -- English is not loaded
        Native::Tests.start(self, lineup, own_thread_only?, Limits::CURRENT)
      end

      # Returns the extension's outcome, or `nil` if there is nothing to judge.
      def stop = Native::Tests.finish(self)

      # What the test holds must not outlive it, or a file that it has dropped would seem held.
      def let_go
        @context = @error_at_start = @thread = nil
        @errors = NONE
      end

      def add_error(enforcement, error)
        @errors += [[enforcement, error]]
      end

      def note_handed_over(findings) = @handed_over += findings.map(&:key)

      # Whether a unit inside it has given the program this finding.
      def handed_over?(finding) = @handed_over.include?(finding.key)

      # The run is ending, and nobody has finished it.
      def abandon = @is_abandoned = true

      # Whether its runner will never report its failures.
      def abandoned? = @is_abandoned || SystemExit === ending_error

      # Whether `exit` or a signal is ending it.
      def cut_short?
        error = ending_error
        SystemExit === error || SignalException === error
      end

      private

      def ending_error = ($! unless $!.equal?(@error_at_start)) # rubocop:disable Style/SpecialGlobalVars
    end
  end
end
