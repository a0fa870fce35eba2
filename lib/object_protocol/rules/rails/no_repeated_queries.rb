# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # A query in a loop is quick on test data and slow on real data. This finds one line that sends
    # the same `SELECT`, but for its values, three or more times in one request, in one job, or in
    # one call from a test into your code. `min_repeats:` and `--min-repeats` change the three.
    #
    # It leaves alone `includes`, the batches of `find_each`, schema queries, what the query cache
    # would answer, the test's own loops and its factories. Each caller of a helper counts by
    # itself, since three callers are no loop, and so does each database.
    #
    #   # bad
    #   Order.all.map { |order| order.product.name }
    #
    #   # good
    #   Order.includes(:product).map { |order| order.product.name }
    module NoRepeatedQueries
      RULE = {
        name: "no_repeated_queries", title: "No repeated queries",
        advice: "Load the records at once, with includes, preload or one grouped query. " \
                "This line sends a query for each, so it slows down as the data grows."
      }.freeze
      FINDS = "One line that sends the same SELECT three times in a request, a job or a call"
      DEFAULT = true
      NEEDS = "ActiveRecord"
      RELIES_ON = {
        "ActiveSupport::Notifications::Instrumenter#instrument" => "6.1",
        "ActiveRecord::ConnectionAdapters::ConnectionPool#schedule_query" => "7.0",
        "ActiveRecord::FutureResult#result" => "7.0",
        "ActiveRecord::Associations::Association" => "6.1",
        "ActiveRecord::Associations::Preloader" => "6.1",
        "ActiveRecord::Batches#in_batches" => "6.1",
        "ActionController::Metal#dispatch" => "6.1",
        "ActiveJob::Base#perform_now" => "6.1"
      }.freeze

      def self.protocol(min_repeats)
        queries = Queries.new(min_repeats)
        a_select = ->(payload) { queries.select?(payload) }

        ObjectProtocol.new(*participants.keys, **RULE) do
          { query: events, unannounced_query: muted_events }.each do |query, announcer|
            for_each(query, 0..) do
              anyone.sends(:instrument).to(announcer).with(Sql::EVENT, a_select)
                .at_most(min_repeats - 1)
                .when(giving: the(query)) { |sent| queries.identity_of(sent) }
                .described_as { |sent| queries.description_of(sent) }
            end
          end

          # `load_async` leaves its query to another thread.
          ways = [[:async_query, :schedule!, future], [:pooled_query, :schedule_query, pool]]
          ways.each do |query, message, scheduler|
            for_each(query, 0..) do
              anyone.sends(message).to(scheduler).at_most(min_repeats - 1)
                .when(giving: the(query)) { |sent| queries.identity_of(sent) }
                .described_as { |sent| queries.description_of(sent) }
            end
          end
        end
      end

      def self.participants
        { events: ObjectProtocol.any_instance_of(Sql::ANNOUNCER, optional: true),
          muted_events: ObjectProtocol.any_instance_of(Sql::MUTED_ANNOUNCER, optional: true),
          future: ObjectProtocol.any_instance_of("ActiveRecord::FutureResult", optional: true),
          pool: ObjectProtocol.any_instance_of(AsyncQueries::POOL, optional: true) }
      end
    end
  end
end
