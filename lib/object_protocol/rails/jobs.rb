# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Knows which jobs ActiveJob itself holds back until the commit, as it can from Rails 7.2 on.
    module Jobs
      class << self
        # `message` is a job's `enqueue`, or `ActiveJob.perform_all_later`.
        def at_once?(message)
          return !deferred?(message.receiver) if message.name == :enqueue

          defers_in_bulk = defined?(::ActiveJob::EnqueueAfterTransactionCommit::ActiveJobMethods)
          message.arguments.flatten.any? { |job| !(defers_in_bulk && deferred?(job)) }
        end

        private

        def deferred?(job)
          unless job.class.ancestors.any? do |mod|
            mod.name == "ActiveJob::EnqueueAfterTransactionCommit"
          end
            return false
          end

          setting = job.class.enqueue_after_transaction_commit
          # From Rails 8.1 on, the old symbols are only true values.
          return setting if ::ActiveJob.gem_version >= ::Gem::Version.new("8.1.a")
          return setting == :always if %i[always never].include?(setting)
          return setting && setting != :default if ::ActiveJob::VERSION::MAJOR >= 8

          job.queue_adapter.enqueue_after_transaction_commit?
        end
      end
    end
  end
end
