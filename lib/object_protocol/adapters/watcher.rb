# frozen_string_literal: true

require_relative "hooking"

class ObjectProtocol
  module Adapters
    # Has the command's run watch one run of a test framework. `preload.rb` makes one when the
    # framework begins.
    class Watcher
      def initialize(settings)
        @run = CurrentRun.get(settings)
        # A test of a framework's plugin may run a suite of its own.
        @is_nested = @run.inside_a_test?
        @adapter = @context_hooks = @pid = nil
      end

      # `runner` is the object whose method is about to run the tests.
      def start(framework, runner)
        return if @is_nested

        @adapter = Hooking.adapter_for(framework)
        framework == :rspec ? install_for_rspec(runner) : @adapter.install
        @adapter.begin_run(runner)
        @run.start_for_runner
        @pid = Originals.pid
      end

      # For a worker that is handed its tests one by one, and is done when its process ends.
      def start_worker(framework)
        Hooking.adapter_for(framework).install
        @run.start
      end

      # `has_returned` is false if `exit` or an error has ended the framework's run.
      def finish(has_returned)
        return if @is_nested || @pid != Originals.pid

        @context_hooks&.finish
        if !has_returned
          @run.note_cut_short
        elsif @adapter.stopped_early?
          @run.note_cut_short("a signal, or an option that stops at a failure")
        end
        @run.finish
      end

      private

      def install_for_rspec(configuration)
        require_relative "rspec_context_hooks"
        RSpecEnforcing.install(configuration)
        @context_hooks = RSpecContextHooks.install(configuration)
      end
    end
  end
end
