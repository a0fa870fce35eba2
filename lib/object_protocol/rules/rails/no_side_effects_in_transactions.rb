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
      RELIES_ON = {
        "ActiveRecord::ConnectionAdapters::AbstractAdapter#transaction" => "6.1",
        "ActiveRecord::ConnectionAdapters::TransactionManager#within_new_transaction" => "6.1",
        "ActiveJob::Base#enqueue" => "6.1", "ActiveJob.perform_all_later" => "7.1",
        "ActionCable::Server::Broadcasting::Broadcaster#broadcast" => "6.1",
        "Mail::Message#deliver" => "2", "Excon::Connection#request" => "0",
        "HTTP::Client#perform" => "4", "HTTPClient#request" => "2",
        "Typhoeus::Request#run" => "1", "Typhoeus::Hydra#run" => "1",
        "Sidekiq::Client#push" => "6", "Sidekiq::Client#push_bulk" => "6",
        "Resque.enqueue_to" => "2", "Que::Job#_run" => "1"
      }.freeze

      def self.protocol
        ObjectProtocol.new(*participants.keys, **RULE) do
          during_each(anyone.sends(:transaction).to(db), 0..) do
            include outside_queued_jobs(Transactions::Ordinary)
          end

          outside(anyone.sends(:transaction).to(db)) do
            include outside_queued_jobs(Transactions::BegunByHand)
          end

          during_each(anyone.sends(:transaction).to(db).with(Transactions::Unjoinable), 0..) do
            include outside_queued_jobs(Transactions::Unjoinable)
          end
        end
      end

      # A test may run a job at once that in production would wait in its table.
      def self.outside_queued_jobs(transaction)
        ObjectProtocol.new(*participants.keys) do
          to_a_table = anyone.sends(:enqueue).to(job)
            .when { |sent| Jobs.in_the_transaction?(sent.receiver) }
          from_ques_table = anyone.sends(:_run).to(que_job)
            .when { |sent| Jobs.enqueued_in_que?(sent.receiver) }

          outside(to_a_table) do
            outside(anyone.sends(:invoke_job).to(delayed_job)) do
              outside(anyone.sends(:perform).to(good_job)) do
                outside(from_ques_table) { include nothing_escapes(transaction) }
              end
            end
          end
        end
      end

      def self.nothing_escapes(transaction)
        ObjectProtocol.new(*participants.keys) do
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

      def self.participants
        { db: ObjectProtocol.any_instance_of(Transactions::ADAPTER, optional: true),
          job: ObjectProtocol.any_instance_of("ActiveJob::Base", optional: true),
          jobs: ObjectProtocol.constant("ActiveJob", optional: true),
          delayed_job: ObjectProtocol.any_instance_of("Delayed::Backend::Base", optional: true),
          # A row is performed as an `Execution` in GoodJob 3, and as a `Job` in 4.
          good_job: ObjectProtocol.any_instance_of("GoodJob::BaseRecord", optional: true),
          que_job: ObjectProtocol.any_instance_of("Que::Job", optional: true),
          **SideEffects::ALL.transform_values(&:participant) }
      end
    end
  end
end
