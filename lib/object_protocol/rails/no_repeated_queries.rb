# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # A query in a loop is quick on test data and slow on real data. This finds one line that sends
    # the same `SELECT`, but for its values, three or more times in one request or job.
    #
    # It leaves alone the query cache, the batches of `find_each`, schema queries and the test's own
    # set-up. A job that runs inline counts by itself. So does each caller of a helper, since three
    # callers are no loop.
    #
    #   # bad
    #   Order.all.map { |order| order.product.name }
    #
    #   # good
    #   Order.includes(:product).map { |order| order.product.name }
    module NoRepeatedQueries
      TITLE = "No repeated queries"
      ADVICE = "Load the records at once, with includes, preload or one grouped query. " \
               "This line sends a query for each, so it slows down as the data grows."
      CLASSES = {
        controller: "ActionController::Metal", job: "ActiveJob::Base", worker: "Sidekiq::Worker",
        events: Sql::ANNOUNCER
      }.freeze

      PROTOCOL = ObjectProtocol.new(*CLASSES.keys, title: TITLE, advice: ADVICE) do
        request = -> { anyone.sends(:dispatch).to(controller) }
        active_job = -> { anyone.sends(:perform_now, :perform).to(job) }
        sidekiq_job = -> { anyone.sends(:perform).to(worker) }

        no_third_query = lambda do
          anyone.sends(:instrument).to(events).with(Sql::EVENT, Hash).at_most(2)
            .when(giving: [the(:line), the(:query)]) { Queries.current.caller_and_shape(_1) }
            .reported_as("repeated")
        end

        [request, active_job, sidekiq_job].each do |work|
          during_each(work.call.when { |sent| Queries.current.begin_work(sent) }, 0..) do
            outside(active_job.call) do
              outside(sidekiq_job.call) do
                for_each(:line, 0..) { for_each(:query, 0.., &no_third_query) }
              end
            end
          end
        end
      end

      def self.bound
        groups = CLASSES.transform_values { ObjectProtocol.any_instance_of(_1, optional: true) }
        PROTOCOL.bound_to(**groups)
      end
    end
  end
end
