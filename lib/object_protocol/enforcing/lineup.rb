# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # The enforcements that some tests have. Most tests of a run share one, and so it keeps what
    # each would otherwise work out for itself.
    class Lineup
      attr_reader :enforcements

      # The names of its rules, and of those that only warn.
      attr_reader :rule_names, :warning_names

      def initialize(enforcements)
        @enforcements = enforcements
        @rule_names = enforcements.map(&:name).uniq
        @warning_names = enforcements.select(&:only_warn?).map(&:name).uniq
        @latest = nil
      end

      # An enforcement that cannot start is left out, and becomes one of the test's errors.
      def setups_for(running)
        setups, = @latest
        return setups if setups&.size == enforcements.size && setups.all?(&:reusable?)

        setups = enforcements.filter_map { |enforcement| setup_of(enforcement, running) }
        @latest = ([setups, setups.map(&:native)] if setups.all?(&:reusable?))
        setups
      end

      def natives_of(setups)
        kept, natives = @latest
        kept.equal?(setups) ? natives : setups.map(&:native)
      end

      private

      def setup_of(enforcement, running)
        Native.quietly do
          enforcement.setup_for(running.test.context)
        rescue Mishap => e
          running.add_error(enforcement, e)
          nil
        end
      end
    end
  end
end
