# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Says which queries repeat one another. It remembers the latest requests, jobs and calls.
    #
    # Every enforcement of the rule asks about the same query, and keeps its own count. So a query
    # is noted here only once, and all get the same answer.
    class Queries
      MOST_SCOPES = 32

      def initialize(min_repeats)
        @min_repeats = min_repeats
        @scopes = {}
        @writes = 0
        @associations = {}
        @advice = {}
      end

      # Whether the statement reads a table. It counts writes, since each empties the query cache.
      def select?(payload)
        return false unless Hash === payload
        return true if Sql.read(payload)

        @writes += 1 if Sql.write(payload)
        false
      end

      # A number that a query shares with those that repeat it, or `nil` if it does not count.
      def identity_of(sent)
        payload = payload_of(sent)
        query = query_in(payload, sent)
        number = query&.scope_number
        return if number.nil? || query.origin.from_a_factory?

        scope = scope_numbered(number)
        series = scope.series_of(query, database_of(payload))
        series.once_for(payload[:waiting] || payload) do
          next unless counts?(query.origin, series)
          next if cached_in_production?(query, payload, series)

          series.identity_of(query, @min_repeats, @associations)
        end
      end

      # For `described_as`.
      def description_of(sent)
        query = query_in(payload_of(sent), sent)
        scope = scope_numbered(query.scope_number)
        # Advice takes a millisecond to work out, and many tests meet the same line.
        key = [query.shape, query.origin.own_frames, query.origin.libraries]
        advice = @advice[key] ||= QueryAdvice.new(query, scope).to_h
        { subject: query.table, value: query.shape, summary: "repeated #{query.shape}",
          within: query.origin.outer_position, **advice }
      end

      private

      def payload_of(sent)
        sent.name == :instrument ? sent.arguments.last : AsyncQueries.payload_of(sent)
      end

      def query_in(payload, sent)
        shape = Sql.read(payload)
        Query.new(shape, sent.stack) if shape
      end

      def scope_numbered(number)
        @scopes.shift if @scopes.size > MOST_SCOPES
        @scopes[number] = @scopes.delete(number) || QueryScope.new(number)
      end

      def database_of(payload) = (payload[:pool] || payload[:connection]&.pool).__id__

      # A loop that lies wholly in a gem is that gem's business, unless it loads the project's
      # associations, as a serializer's does.
      def counts?(origin, series)
        return false if origin.preload? || origin.batch? || origin.awaited?

        origin.in_request_or_job? || origin.of_association? || !series.route.empty?
      end

      # Rails gives each request and each job the query cache, which a test may lack. A query that
      # it would answer is then a repeat only beside other values.
      def cached_in_production?(query, payload, series)
        origin = query.origin
        has_cache = origin.given_the_cache? || (rails_application? && !origin.in_rake_task?)
        return false unless has_cache

        values = payload[:type_casted_binds] || payload[:binds]
        series.count_identical([payload[:sql], values, @writes].hash) >= @min_repeats &&
          !query.bypasses_the_cache?
      end

      def rails_application? = defined?(::Rails.app_class) && !::Rails.app_class.nil?
    end
  end
end
