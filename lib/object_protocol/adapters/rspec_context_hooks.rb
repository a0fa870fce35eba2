# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # For the command: checks RSpec's `:context` hooks, which run between its examples.
    class RSpecContextHooks
      EVENTS = %i[example_group_started example_started example_finished
                  example_group_finished].freeze

      def self.install(config) = config.reporter.register_listener(new, *EVENTS)

      def initialize
        @groups = []
        @unit = nil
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

      private

      # Bindings that come from a block may need an example, so only bound protocols take part.
      def restart
        finish
        group = @groups.last
        return if group.nil? || group.metadata[:enforce_protocols] == false

        @unit = Enforcing::Unit.new(-> { RSpecEnforcing.test_of(group) }, counted: false)
        @unit.start(Enforcing::Session.everywhere.select(&:needs_no_test?))
      end

      def finish
        @unit&.finish
        @unit = nil
      end
    end
  end
end
