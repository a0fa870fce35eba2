# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Knows which of ActiveJob's jobs are safe to enqueue inside a transaction.
    module Jobs
      # For each queue that is a table: its adapter, and the model whose connection it writes with.
      TABLES = {
        /DelayedJobAdapter\z/ => "Delayed::Job", /\bGoodJob(::)?Adapter\z/ => "GoodJob::Job",
        /\bQueAdapter\z/ => "ActiveRecord::Base", /SolidQueueAdapter\z/ => "SolidQueue::Job",
        /QueueClassicAdapter\z/ => "ActiveRecord::Base"
      }.freeze

      @model_names = {}

      class << self
        # The job that the message would let out of an open transaction, or `nil`.
        def first_to_escape(sent)
          return (sent.receiver if escapes?(sent.receiver)) unless sent.name == :perform_all_later

          jobs = sent.arguments.flatten
          jobs.find { |job| deferred_in_bulk? ? escapes?(job) : !in_the_transaction?(job) }
        end

        # Whether `perform_all_later` can hold jobs back too.
        def deferred_in_bulk?
          defined?(::ActiveJob::EnqueueAfterTransactionCommit::ActiveJobMethods) ? true : false
        end

        # Whether the job becomes a row, which is committed or rolled back with the rest.
        def in_the_transaction?(job)
          name = model_name_for(job.queue_adapter.class)
          return false if name.nil? || on_own_connection?(job.queue_adapter)

          model = Object.const_defined?(name) ? Object.const_get(name) : ::ActiveRecord::Base
          model.respond_to?(:connection_pool) && Transactions.only_in?(model.connection_pool)
        end

        # Que's `run` performs a job at once in production too, and gives it only its arguments.
        def enqueued_in_que?(que_job) = que_job.que_attrs.key?(:job_class)

        # From Rails 7.2 on, ActiveJob can hold a job back until the commit.
        def deferred?(job)
          mixins = job.class.ancestors.map(&:name)
          return false unless mixins.include?("ActiveJob::EnqueueAfterTransactionCommit")

          setting = job.class.enqueue_after_transaction_commit
          # From Rails 8.1 on, the old symbols are only true values.
          return setting if ::ActiveJob.gem_version >= ::Gem::Version.new("8.1.a")
          return setting == :always if %i[always never].include?(setting)
          return setting && setting != :default if ::ActiveJob::VERSION::MAJOR >= 8

          job.queue_adapter.enqueue_after_transaction_commit?
        end

        private

        def escapes?(job) = !(Transactions.joinable? && deferred?(job)) && !in_the_transaction?(job)

        # Queue Classic writes with ActiveRecord's connection, unless it is told not to.
        def on_own_connection?(adapter)
          ENV.fetch("QC_RAILS_DATABASE", nil) == "false" &&
            Reflection.ancestry_of(adapter).any?(/QueueClassicAdapter\z/)
        end

        # `nil` for a queue that is no table.
        def model_name_for(adapter_class)
          @model_names.fetch(adapter_class) do
            adapters = adapter_class.ancestors.filter_map(&:name)
            _, name = TABLES.find { |pattern, _| adapters.any?(pattern) }
            @model_names[adapter_class] = name if adapter_class.name
            name
          end
        end
      end
    end
  end
end
