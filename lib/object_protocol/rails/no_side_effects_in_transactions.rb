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
      TITLE = "No side effects in transactions"
      ADVICE = "Move it to after_commit, or to after the transaction. It cannot be rolled back, " \
               "and a job can start before the data is committed."
      NAMES = [:db, :job, :jobs, :delayed_job, *SideEffects::ALL.keys].freeze

      PROTOCOL = ObjectProtocol.new(*NAMES, title: TITLE, advice: ADVICE) do
        effects = lambda do |in_transaction, may_defer|
          escaping = lambda do |sent|
            Jobs.first_to_escape(sent, may_defer: may_defer.call)&.class&.to_s
          end
          anyone.never_sends(:enqueue).to(job).returning(job).reported_as("enqueued")
            .when(giving: the(:effect)) { |sent| in_transaction.call && escaping.call(sent) }
          anyone.never_sends(:perform_all_later).to(jobs).reported_as("enqueued")
            .when(giving: the(:effect)) { |sent| in_transaction.call && escaping.call(sent) }

          SideEffects::ALL.each do |name, effect|
            anyone.never_sends(*effect.messages).to(__send__(name)).reported_as(effect.wording)
              .when(giving: the(:effect)) { |sent| in_transaction.call && effect.describe(sent) }
          end
        end

        # A test may run a job at once that in production would wait in its table.
        forbid = lambda do |in_transaction, may_defer|
          to_a_table = anyone.sends(:enqueue).to(job)
            .when { |sent| Jobs.in_the_transaction?(sent.receiver) }
          outside(to_a_table) do
            outside(anyone.sends(:invoke_job).to(delayed_job)) do
              for_each(:effect, 0..) { effects.call(in_transaction, may_defer) }
            end
          end
        end

        # The call is still running while after_commit callbacks do, so the database is asked too.
        transaction = anyone.sends(:transaction).to(db)
        joinable = -> { Transactions.joinable? }
        during_each(transaction, 0..) { forbid.call(-> { Transactions.open? }, joinable) }
        outside(transaction) { forbid.call(-> { Transactions.begun_by_hand? }, joinable) }

        # Tests also use `joinable: false`. This one began during the test, so it is the
        # application's. Rails holds no job back for it.
        unjoinable = ->(options) { options[:joinable] == false }
        during_each(anyone.sends(:transaction).to(db).with(unjoinable), 0..) do
          forbid.call(-> { true }, -> { false })
        end
      end

      def self.bound
        instances_of = ->(name) { ObjectProtocol.any_instance_of(name, optional: true) }
        PROTOCOL.bound_to(db: instances_of["ActiveRecord::ConnectionAdapters::AbstractAdapter"],
                          job: instances_of["ActiveJob::Base"],
                          jobs: ObjectProtocol.constant("ActiveJob", optional: true),
                          delayed_job: instances_of["Delayed::Backend::Base"],
                          **SideEffects::ALL.transform_values(&:participant))
      end
    end
  end
end
