# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Crawlers, link previews and prefetching send GET requests, and Rails neither protects those
    # from forgery nor sends them to the primary database. This finds an insert, an update or a
    # delete during a GET or a HEAD.
    #
    # It is off by default, since many applications mean to record a visit or a last login.
    #
    #   # bad
    #   get "orders/:id/cancel", to: "orders#cancel"
    #
    #   # good
    #   post "orders/:id/cancel", to: "orders#cancel"
    module NoWritesInGetRequests
      RULE = {
        name: "no_writes_in_get_requests", title: "No writes in GET requests",
        advice: "Move the write to a POST, PATCH or DELETE action. A GET can be repeated, " \
                "prefetched or forged."
      }.freeze
      FINDS = "An insert, an update or a delete during a GET"
      DEFAULT = false
      NEEDS = "ActiveRecord"
      RELIES_ON = {
        "ActiveSupport::Notifications::Instrumenter#instrument" => "6.1",
        "ActionController::Metal#dispatch" => "6.1"
      }.freeze

      def self.protocol
        ObjectProtocol.new(*participants.keys, **RULE) do
          reading = ->(request) { %w[GET HEAD].include?(request.get_header("REQUEST_METHOD")) }
          action = anyone.sends(:dispatch).to(controller).with(anything, reading, anything)

          during_each(action, 0..) do
            [events, muted_events].each do |announcer|
              anyone.never_sends(:instrument).to(announcer).with(Sql::EVENT, Hash)
                .when { |sent| Sql.write(sent.arguments.last) }
                .described_as { |sent| name_the_write(Sql.write(sent.arguments.last)) }
            end
          end
        end
      end

      def self.name_the_write(shape)
        { subject: Sql.table(shape), value: shape, summary: "ran #{shape}" }
      end

      def self.participants
        { controller: ObjectProtocol.any_instance_of("ActionController::Metal", optional: true),
          events: ObjectProtocol.any_instance_of(Sql::ANNOUNCER, optional: true),
          muted_events: ObjectProtocol.any_instance_of(Sql::MUTED_ANNOUNCER, optional: true) }
      end
    end
  end
end
