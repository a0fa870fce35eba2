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

      # What the three kinds of transaction share. Each says whether it is `open?`.
      module Kind
        # Whether the job would get out before the commit.
        def escaped_by?(job) = open? && !held_back?(job) && !Jobs.in_the_transaction?(job)

        # The same for those of `perform_all_later`.
        def first_to_escape(sent)
          jobs = sent.arguments.flatten
          return jobs.find { |job| escaped_by?(job) } if Jobs.deferred_in_bulk?

          jobs.find { |job| !Jobs.in_the_transaction?(job) } if open?
        end

        def held_back?(job) = Transactions.joinable? && Jobs.deferred?(job)
      end

      # That of `transaction`. The call is still running while `after_commit` callbacks do, so the
      # database is asked too.
      module Ordinary
        extend Kind

        def self.open? = Transactions.open?
      end

      # That of `begin_transaction` or a raw `BEGIN`.
      module BegunByHand
        extend Kind

        def self.open? = Transactions.begun_by_hand?
      end

      # That of `transaction(joinable: false)`. Tests use those too, but one that begins during a
      # test is the application's. Rails holds no job back for it.
      module Unjoinable
        extend Kind

        # As a pattern, it matches the options of such a call.
        def self.===(options) = Hash === options && options[:joinable] == false

        def self.open? = true

        def self.held_back?(_job) = false
      end

      class << self
        def open? = connections.any? { |connection| open_on?(connection) }

        # Whether Rails knows of one, and so can hold work back until its commit.
        def joinable? = connections.any? { |connection| joinable_on?(connection) }

        # Whether no other database has one open.
        def only_in?(pool)
          connections.none? { |connection| open_on?(connection) && !connection.pool.equal?(pool) }
        end

        # With `begin_transaction` or a raw `BEGIN`. One that `transaction` began before the test
        # did is around the test, and one for which another thread holds the lock is that thread's.
        def begun_by_hand?
          by_hand = connections.select { |one| open_on?(one) && !locked?(one.lock) }
          return false if by_hand.empty?

          caller_locations.none? { |frame| frame.base_label == "within_new_transaction" }
        end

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
            Reliances.report(NoSideEffectsInTransactions, "ActiveRecord", "a connection's driver")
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
