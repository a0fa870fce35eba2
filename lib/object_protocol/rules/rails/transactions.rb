# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Asks ActiveRecord about the connections that this thread holds. It takes out no new one.
    #
    # Rails, and the libraries that clean databases, mark a test's transaction as not joinable. The
    # application's own is joinable, even while it has sent no SQL.
    module Transactions
      # The driver's PQTRANS_INTRANS and PQTRANS_INERROR.
      POSTGRESQL_OPEN = [2, 3].freeze

      ADAPTER = "ActiveRecord::ConnectionAdapters::AbstractAdapter"

      class << self
        def open? = connections.any? { |connection| open_on?(connection) }

        # Whether Rails knows of one, and so can hold work back until its commit.
        def joinable? = connections.any? { |connection| joinable_on?(connection) }

        # Whether no other database has one open.
        def only_in?(pool)
          connections.none? { |connection| open_on?(connection) && !connection.pool.equal?(pool) }
        end

        # How many databases have one open.
        def count = connections.count { |connection| open_on?(connection) }

        # With `begin_transaction` or a raw `BEGIN`. The method `transaction` holds a lock instead.
        def open_without_lock? = connections.any? { |one| open_on?(one) && !locked?(one.lock) }

        private

        def open_on?(connection) = joinable_on?(connection) || raw_on?(connection)

        def joinable_on?(connection) = connection.current_transaction.joinable?

        # Rails knows nothing of a raw `BEGIN`, so the driver is asked. Its public reader,
        # `raw_connection`, would stop Rails from beginning transactions lazily. MySQL's drivers are
        # not asked, since mysql2 does not say.
        def raw_on?(connection)
          return false if connection.transaction_open?

          variable = (%i[@raw_connection @connection] & connection.instance_variables).first
          unless variable
            Enforcing::Reliances.report("no_side_effects_in_transactions", "ActiveRecord",
                                        "a connection's driver")
            return false
          end

          driver = connection.instance_variable_get(variable)
          if driver.respond_to?(:transaction_active?)
            !driver.closed? && driver.transaction_active?
          elsif driver.respond_to?(:transaction_status)
            !driver.finished? && POSTGRESQL_OPEN.include?(driver.transaction_status)
          else
            false
          end
        end

        def locked?(lock)
          if lock.respond_to?(:mon_locked?)
            lock.mon_locked?
          else
            !lock.instance_variable_get(:@owner).nil?
          end
        end

        # Rails 7.0 has moved the setting, and warns of a look at the old place.
        def legacy_handling?(base)
          case ::ActiveRecord::VERSION::STRING
          when /\A6\.1\./ then base.legacy_connection_handling
          when /\A7\.0\./ then ::ActiveRecord.legacy_connection_handling
          end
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
