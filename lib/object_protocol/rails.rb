# frozen_string_literal: true

require_relative "../object_protocol"
require_relative "rails/roles"
require_relative "rails/transactions"
require_relative "rails/jobs"

class ObjectProtocol
  # Protocols for Rails applications, ready to be enforced.
  module Rails
    NO_SIDE_EFFECTS = ObjectProtocol.new(:db, :http, :job, :jobs, :mail, title: "No side effects in transactions") do
      forbid = lambda do |in_transaction|
        anyone.never_sends(:request).to(http).when { in_transaction.call }
        anyone.never_sends(:deliver, :deliver!).to(mail).when { in_transaction.call }
        anyone.never_sends(:enqueue).to(job).returning(job).when { |sent| in_transaction.call && Jobs.at_once?(sent) }
        anyone.never_sends(:perform_all_later).to(jobs).when { |sent| in_transaction.call && Jobs.at_once?(sent) }
      end
      transaction = anyone.sends(:transaction).to(db)

      # The call is still running while after_commit callbacks do, so the database is asked as well.
      during_each(transaction, 0..) { forbid.call(-> { Transactions.open? }) }
      outside(transaction) { forbid.call(-> { Transactions.begun_by_hand? }) }
      # This kind looks like a test's own transaction, but for the call.
      unjoinable = anyone.sends(:transaction).to(db).with(->(options) { options[:joinable] == false })
      during_each(unjoinable, 0..) { forbid.call(-> { true }) }
    end

    # Forbids an HTTP request, a job and a mail while a transaction of the application is open.
    #
    # @example
    #   config.enforce_protocol ObjectProtocol::Rails.no_side_effects_in_transactions
    # @return [ObjectProtocol] bound already
    def self.no_side_effects_in_transactions = NO_SIDE_EFFECTS.bound_to(**Roles.bindings)

    private_constant :NO_SIDE_EFFECTS, :Jobs, :Roles, :Transactions
  end
end
