# frozen_string_literal: true

require_relative "../object_protocol"
require_relative "rails/transactions"
require_relative "rails/jobs"
require_relative "rails/no_side_effects_in_transactions"

class ObjectProtocol
  # Protocols for Rails applications, ready to be enforced.
  module Rails
    # Forbids an HTTP request, a job and a mail while a transaction of the application is open.
    #
    # @example
    #   config.enforce_protocol ObjectProtocol::Rails.no_side_effects_in_transactions
    # @return [ObjectProtocol] bound already
    def self.no_side_effects_in_transactions = NoSideEffectsInTransactions.bound

    # Whether this thread has a transaction of the application open. A test's own does not count,
    # and nor does one that has been committed and is running its `after_commit` callbacks.
    #
    # @return [Boolean]
    def self.in_transaction? = Transactions.open?

    private_constant :Jobs, :NoSideEffectsInTransactions, :Transactions
  end
end
