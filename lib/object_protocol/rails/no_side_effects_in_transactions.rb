# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # An HTTP request, a job, a mail or a broadcast cannot be rolled back, and a job can start
    # before its data is committed.
    #
    # It leaves alone the transaction around a test, `after_commit`, a job that Rails itself defers
    # until the commit, and a queue that is a table in the same transaction.
    #
    #   # bad
    #   after_create { ShippingJob.perform_later(id) }
    #
    #   # good
    #   after_create_commit { ShippingJob.perform_later(id) }
    module NoSideEffectsInTransactions
      RULE = {
        name: "no_side_effects_in_transactions", title: "No side effects in transactions",
        advice: "Move it to after_commit, or to after the transaction. It cannot be rolled back, " \
                "and a job can start before the data is committed."
      }.freeze
      FINDS = "A request, a job, a mail or a broadcast inside a database transaction"
      DEFAULT = true
      NEEDS = "ActiveRecord"

      def self.protocol
        ObjectProtocol.new(*participants.keys, **RULE) do
          during_each(anyone.sends(:transaction).to(db), 0..) do
            include nothing_escapes(Transactions::Ordinary)
          end

          outside(anyone.sends(:transaction).to(db)) do
            include nothing_escapes(Transactions::BegunByHand)
          end

          during_each(anyone.sends(:transaction).to(db).with(Transactions::Unjoinable), 0..) do
            include nothing_escapes(Transactions::Unjoinable)
          end
        end
      end

      def self.nothing_escapes(transaction)
        ObjectProtocol.new(*participants.keys) do
          # A test may run a job at once that in production would wait in its table.
          to_a_table = anyone.sends(:enqueue).to(job)
            .when { |sent| Jobs.in_the_transaction?(sent.receiver) }

          outside(to_a_table) do
            outside(anyone.sends(:invoke_job).to(delayed_job)) do
              anyone.never_sends(:enqueue).to(job).returning(job)
                .when { |sent| transaction.escaped_by?(sent.receiver) }
                .described_as { |sent| Jobs.describe(sent.receiver) }

              anyone.never_sends(:perform_all_later).to(jobs)
                .when { |sent| transaction.first_to_escape(sent) }
                .described_as { |sent| Jobs.describe(transaction.first_to_escape(sent)) }

              SideEffects::ALL.each do |library, effect|
                anyone.never_sends(*effect.messages).to(public_send(library))
                  .when { transaction.open? }
                  .described_as { |sent| effect.describe(sent) }
              end

              anyone.never_sends(:push_bulk).to(sidekiq)
                .when { |sent| transaction.open? && !SideEffects.empty_bulk?(sent) }
                .described_as { |sent| SideEffects::ALL[:sidekiq].describe(sent) }
            end
          end
        end
      end

      def self.participants
        { db: ObjectProtocol.any_instance_of(Transactions::ADAPTER, optional: true),
          job: ObjectProtocol.any_instance_of("ActiveJob::Base", optional: true),
          jobs: ObjectProtocol.constant("ActiveJob", optional: true),
          delayed_job: ObjectProtocol.any_instance_of("Delayed::Backend::Base", optional: true),
          **SideEffects::ALL.transform_values(&:participant) }
      end
    end
  end
end
