# frozen_string_literal: true

require_relative "../object_protocol"
require_relative "rules/ancestry"
require_relative "rules/ready_made"
require_relative "rules/reliances"
%w[
  jobs transactions side_effects sql_dialect sql async_queries query query_scope assignment
  includes_plan query_advice queries no_side_effects_in_transactions no_repeated_queries
  no_writes_in_get_requests mails_are_delivered
].each { |name| require_relative "rules/rails/#{name}" }

class ObjectProtocol
  # Rules for Rails applications, bound and ready to be enforced. They bind by name, so they load
  # nothing, and work in an application that leaves a framework out.
  module Rails
    # Forbids an HTTP request, a job, a mail and a broadcast while a transaction of the application
    # is open.
    #
    # @example
    #   config.enforce_protocol ObjectProtocol::Rails.no_side_effects_in_transactions
    # @return [ObjectProtocol]
    def self.no_side_effects_in_transactions = bound(NoSideEffectsInTransactions)

    # Forbids one line to send the same `SELECT` three times in one request, one job, or one call
    # from a test.
    #
    # @param min_repeats [Integer] how many times are too many
    # @return [ObjectProtocol]
    def self.no_repeated_queries(min_repeats: 3)
      unless Integer === min_repeats && min_repeats >= 2
        Mistake.wrong_type(min_repeats, "a value for min_repeats. Give a whole number from 2 up.")
      end
      bound(NoRepeatedQueries, min_repeats)
    end

    # Forbids an insert, an update and a delete during a GET or HEAD request.
    #
    # @return [ObjectProtocol]
    def self.no_writes_in_get_requests = bound(NoWritesInGetRequests)

    # Finds a mail that is built, and dropped without being delivered.
    #
    # @return [ObjectProtocol]
    def self.mails_are_delivered = bound(MailsAreDelivered)

    # Whether this thread has a transaction of the application open. A test's own does not count,
    # and nor does one that has been committed and is running its `after_commit` callbacks.
    #
    # @return [Boolean]
    def self.in_transaction? = Transactions.open?

    def self.bound(rule, *options)
      Reliances.verify_at_the_end(rule)
      ReadyMade.bound(rule, *options)
    end
    private_class_method :bound

    private_constant :Assignment, :AsyncQueries, :IncludesPlan, :Jobs,
                     :MailsAreDelivered, :NoRepeatedQueries, :NoSideEffectsInTransactions,
                     :NoWritesInGetRequests, :Queries, :Query, :QueryAdvice, :QueryScope,
                     :SideEffects, :Sql, :SqlDialect, :Transactions
  end
end
