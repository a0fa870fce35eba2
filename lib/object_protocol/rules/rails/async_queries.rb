# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Reads a query that `load_async`, `async_count` or their kin leave to another thread.
    # ActiveRecord announces such a query only if its result is read, and then without its caller.
    module AsyncQueries
      POOL = "ActiveRecord::ConnectionAdapters::ConnectionPool"
      NO_PAYLOAD = {}.freeze

      class << self
        # What "sql.active_record" would say. The method is a future's `schedule!` up to Rails 8.1,
        # and then a pool's `schedule_query`.
        def payload_of(method, receiver, argument)
          method == :schedule! ? of_future(receiver) : of_intent(argument, receiver)
        end

        private

        def of_future(future)
          sql, _name, binds = future.instance_variable_get(:@args)
          pool = future.instance_variable_get(:@pool)
          String === sql && pool ? payload(pool, sql, binds) : unreadable
        end

        def of_intent(intent, pool)
          # A future has been counted at its own `schedule!`.
          return NO_PAYLOAD if intent.respond_to?(:schedule!)
          return unreadable unless intent.respond_to?(:raw_sql) && intent.respond_to?(:binds)

          payload(pool, intent.raw_sql, intent.binds)
        end

        def payload(pool, sql, binds)
          { pool:, sql:, type_casted_binds: binds, connection: pool.db_config.adapter.to_s }
        end

        def unreadable
          Enforcing::Reliances.report("no_repeated_queries", "ActiveRecord",
                                      "the SQL of an async query")
          NO_PAYLOAD
        end
      end
    end
  end
end
