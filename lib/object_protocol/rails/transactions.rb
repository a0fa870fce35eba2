# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Asks ActiveRecord about the connections that this thread holds. It takes out no new one.
    #
    # Rails, and the libraries that clean databases, mark a test's transaction as not joinable. The
    # application's own is joinable, even while it has sent no SQL.
    module Transactions
      class << self
        def open? = connections.any? { |connection| connection.current_transaction.joinable? }

        # With `begin_transaction`. One that `transaction` began before the test did is around the
        # test, and one for which another thread holds the lock is that thread's.
        def begun_by_hand?
          connections.any? do |connection|
            connection.current_transaction.joinable? && !locked?(connection.lock)
          end &&
            caller_locations.none? { |frame| frame.base_label == "within_new_transaction" }
        end

        private

        def locked?(lock)
          if lock.respond_to?(:mon_locked?)
            lock.mon_locked?
          else
            !lock.instance_variable_get(:@owner).nil?
          end
        end

        # Rails 7.0 has moved the setting, and warns of a look at the old place.
        def legacy_handling?(base)
          return false if ::ActiveRecord.gem_version >= ::Gem::Version.new("7.1.a")

          holder = [::ActiveRecord, base].find { _1.respond_to?(:legacy_connection_handling) }
          holder&.legacy_connection_handling
        end

        def connections
          return [] unless defined?(::ActiveRecord::Base) && !::ActiveRecord.autoload?(:Base)

          pools.filter_map(&:active_connection?)
        end

        # Rails 6.1 has a handler for each role, unless the application has opted out.
        def pools
          base = ::ActiveRecord::Base
          legacy = legacy_handling?(base)
          handlers = [base.connection_handler, *(base.connection_handlers.values if legacy)]
          handlers.uniq.flat_map do |handler|
            next handler.each_connection_pool.to_a if handler.respond_to?(:each_connection_pool)

            handler.all_connection_pools
          end
        end
      end
    end
  end
end
