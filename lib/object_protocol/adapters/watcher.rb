# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # Has the command's run watch one run of a test framework. `preload.rb` makes one when the
    # framework begins.
    class Watcher
      def initialize(settings)
        @run = CurrentRun.get(settings)
        # A test of a framework's plugin may run a suite of its own.
        @is_nested = @run.inside_a_test?
        @context_hooks = nil
      end

      # For RSpec, `configuration` is the one that is about to run its examples.
      def start(framework, configuration)
        return if @is_nested

        require_relative "#{framework}_enforcing"
        install(framework, configuration)
        @run.start
        @pid = Native.pid
      end

      # `has_returned` is false if `exit` or an error has ended the framework's run.
      def finish(has_returned)
        return if @is_nested || @pid != Native.pid

        @context_hooks&.finish
        @run.note_cut_short unless has_returned
        @run.finish
      end

      private

      def install(framework, configuration)
        case framework
        when :minitest then MinitestEnforcing.install
        when :test_unit then TestUnitEnforcing.install
        when :cucumber then CucumberEnforcing.install
        when :rspec
          require_relative "rspec_context_hooks"
          RSpecEnforcing.install(configuration)
          @context_hooks = RSpecContextHooks.install(configuration)
        end
      end
    end
  end

  private_constant :Adapters
end
