# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # One protocol's ear for repeated queries. The extension follows the records and counts, in its
    # folder `records`, and asks this only what it cannot read. It announces a repeat by a message
    # to {Announcer}, and that is the one message which the protocol watches.
    class RepeatedQueries
      ASSOCIATION = "ActiveRecord::Associations::Association"
      COLLECTION = "ActiveRecord::Associations::CollectionAssociation"

      # The methods whose calls the extension is shown. `records/taps.rs` says what each means.
      TAPS = {
        Queries::ANNOUNCER => %i[start build_handle], Queries::MUTED_ANNOUNCER => %i[instrument],
        "ActiveRecord::Relation" => %i[exec_queries initialize_clone],
        ASSOCIATION => %i[find_target scope], COLLECTION => %i[reader],
        "ActiveRecord::FutureResult" => %i[schedule!], AsyncQueries::POOL => %i[schedule_query],
        "ActionController::Metal" => %i[dispatch], "ActiveJob::Base" => %i[perform_now]
      }.freeze

      RELIES_ON = {
        "#{Queries::ANNOUNCER}#start" => "6.1", "#{Queries::ANNOUNCER}#build_handle" => "7.1",
        "#{AsyncQueries::POOL}#schedule_query" => "7.0",
        "ActiveRecord::FutureResult#result" => "7.0",
        "ActiveRecord::Relation#exec_queries" => "6.1", "#{ASSOCIATION}#find_target" => "6.1",
        "#{ASSOCIATION}#scope" => "6.1", "#{COLLECTION}#reader" => "6.1",
        "ActiveRecord::Associations::Preloader" => "6.1",
        "ActiveRecord::Batches#in_batches" => "6.1",
        "ActionController::Metal#dispatch" => "6.1", "ActiveJob::Base#perform_now" => "6.1"
      }.freeze

      READERS = {
        sql: ->(sent) { sent.arguments.last.sql },
        shape: ->(sent) { sent.arguments.last.statement.shape },
        table: ->(sent) { sent.arguments.last.statement.tables.first },
        association: ->(sent) { Repeat.association_of(sent.arguments.last) }
      }.freeze

      # Its method does nothing. It is there to be watched.
      module Announcer
        def self.repeated(_listener, _repeat) = nil
      end

      def self.statement_of(sql, connection) = Native::Statement.of(sql, connection)

      def self.kind(min_repeats)
        listener = new(min_repeats)
        option = "(min_repeats: #{min_repeats})" if min_repeats
        Definition::Kind.new(
          :repeated_query, readers: READERS, relies_on: RELIES_ON,
                           preparing: listener.method(:prepare),
                           source: "ObjectProtocol::Rails.repeated_query#{option}"
        ) do
          anyone.sends(:repeated).to(constant(Announcer))
            .when { |sent| sent.arguments.first.equal?(listener) }
            .described_as do |sent|
              repeat = Repeat.new(sent.arguments.last, sent.stack)
              -> { repeat.to_h }
            end
        end
      end

      # One query alone is never a repeat, but one record may be a list.
      def initialize(min_repeats)
        of_shapes = min_repeats ? [min_repeats, 2].max : 3
        @follower = Native::Follower.new(self, Announcer, min_repeats || 2, of_shapes)
      end

      def prepare(builder)
        if builder.follower && !builder.follower.equal?(@follower)
          Mistake.raise(DefinitionError, "a protocol can have only one repeated_query. Keep it " \
                                         "in a variable, or write a second rule.")
        end
        builder.follower = @follower
        taps = TAPS.map { |name, methods| Selectors.tapped(name, methods) }
        taps << Selectors.tapped("ActiveRecord::Base", %i[all], of_class: true)
        taps.each { |selector| builder.in_place.stand_in_for(selector) }
      end

      # The extension sends the rest.

      def in_application? = defined?(::Rails.app_class) && !::Rails.app_class.nil?

      def call_number(frame_id, depth)
        Watching::Calls.at(Project.frame_numbered(frame_id), depth)&.number
      end

      def payload_of(...) = AsyncQueries.payload_of(...)
    end
  end
end
