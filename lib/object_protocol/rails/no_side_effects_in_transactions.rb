# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # A request, a job or a mail cannot be rolled back, and a job may start before the commit.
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

      # `Net::Protocol` is above both Net::HTTP and the subclass that WebMock puts in its place.
      CLASSES = {
        db: "ActiveRecord::ConnectionAdapters::AbstractAdapter", http: "Net::Protocol",
        job: "ActiveJob::Base", mail: "Mail::Message"
      }.freeze

      PROTOCOL = ObjectProtocol.new(:db, :http, :job, :jobs, :mail, title: TITLE, advice: ADVICE) do
        forbid = lambda do |in_transaction|
          anyone.never_sends(:request).to(http).when { in_transaction.call }
          anyone.never_sends(:deliver, :deliver!).to(mail).when { in_transaction.call }
          anyone.never_sends(:enqueue).to(job).returning(job)
            .when { |sent| in_transaction.call && Jobs.at_once?(sent) }
          anyone.never_sends(:perform_all_later).to(jobs)
            .when { |sent| in_transaction.call && Jobs.at_once?(sent) }
        end
        transaction = anyone.sends(:transaction).to(db)

        # The call is still running while after_commit callbacks do, so the database is asked too.
        during_each(transaction, 0..) { forbid.call(-> { Transactions.open? }) }
        outside(transaction) { forbid.call(-> { Transactions.begun_by_hand? }) }

        # Tests also use `joinable: false`. This one began during the test, so it is the
        # application's.
        unjoinable = ->(options) { options[:joinable] == false }
        during_each(anyone.sends(:transaction).to(db).with(unjoinable), 0..) do
          forbid.call(-> { true })
        end
      end

      # Binding by name loads nothing early, and works in an application that leaves a framework
      # out.
      def self.bound
        groups = CLASSES.transform_values do |name|
          ObjectProtocol.any_instance_of(name, optional: true)
        end
        PROTOCOL.bound_to(**groups, jobs: ObjectProtocol.constant("ActiveJob", optional: true))
      end
    end
  end
end
