# frozen_string_literal: true

require_relative "../object_protocol"
%w[
  transactions jobs side_effects sql queries
  no_side_effects_in_transactions no_repeated_queries no_writes_in_get_requests
].each { |name| require_relative "rails/#{name}" }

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
    def self.no_side_effects_in_transactions = NoSideEffectsInTransactions.bound

    # Forbids one line to send the same `SELECT` three times in one request or job.
    #
    # @return [ObjectProtocol]
    def self.no_repeated_queries = NoRepeatedQueries.bound

    # Forbids an insert, an update and a delete during a GET or HEAD request.
    #
    # @return [ObjectProtocol]
    def self.no_writes_in_get_requests = NoWritesInGetRequests.bound

    # Whether this thread has a transaction of the application open. A test's own does not count,
    # and nor does one that has been committed and is running its `after_commit` callbacks.
    #
    # @return [Boolean]
    def self.in_transaction? = Transactions.open?

    private_constant :Jobs, :NoRepeatedQueries, :NoSideEffectsInTransactions,
                     :NoWritesInGetRequests, :Queries, :SideEffects, :Sql, :Transactions
  end
end
