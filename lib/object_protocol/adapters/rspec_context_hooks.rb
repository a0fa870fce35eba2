# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # For the command: checks RSpec's `:context` hooks, which run between its examples.
    class RSpecContextHooks
      EVENTS = %i[example_group_started example_started example_finished
                  example_group_finished].freeze

      # What runs in a group between two of its examples.
      class Hooks < RSpecTest
        def counted? = false

        def retries?(_earlier) = false

        # Bindings that come from a block may need an example, so only bound protocols take part.
        def enforcements(everywhere)
          everywhere.all?(&:needs_no_test?) ? everywhere : everywhere.select(&:needs_no_test?)
        end
      end

      @listeners = {}.compare_by_identity

      # Returns the listener, which must be told to {#finish} when the suite ends. A runner may run
      # several batches of examples with one reporter.
      def self.install(config)
        @listeners[config.reporter] ||= begin
          listener = new
          config.reporter.register_listener(listener, *EVENTS)
          listener
        end
      end

      def initialize
        @groups = []
        @test = nil
      end

      def example_group_started(notification)
        @groups.push(notification.group)
        restart
      end

      def example_started(_notification) = finish

      def example_finished(_notification) = restart

      def example_group_finished(_notification)
        @groups.pop
        restart
      end

      def finish
        CurrentRun.get.finish_test(@test) if @test&.running?
        @test = nil
      end

      private

      def restart
        finish
        group = @groups.last
        return if group.nil? || group.metadata[:enforce_protocols] == false

        @test = Hooks.new(group, nil, nil)
        ObjectProtocol.start_test(@test)
      end
    end
  end
end
