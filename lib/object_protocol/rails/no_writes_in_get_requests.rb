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
      TITLE = "No writes in GET requests"
      ADVICE = "Move the write to a POST, PATCH or DELETE action. A GET can be repeated, " \
               "prefetched or forged."

      PROTOCOL = ObjectProtocol.new(:controller, :events, title: TITLE, advice: ADVICE) do
        reading = ->(request) { %w[GET HEAD].include?(request.get_header("REQUEST_METHOD")) }
        request = anyone.sends(:dispatch).to(controller).with(anything, reading, anything)

        during_each(request, 0..) do
          for_each(:statement, 0..) do
            anyone.never_sends(:instrument).to(events).with(Sql::EVENT, Hash).reported_as("ran")
              .when(giving: the(:statement)) { |sent| Sql.write(sent.arguments.last) }
          end
        end
      end

      def self.bound
        PROTOCOL.bound_to(
          controller: ObjectProtocol.any_instance_of("ActionController::Metal", optional: true),
          events: ObjectProtocol.any_instance_of(Sql::ANNOUNCER, optional: true)
        )
      end
    end
  end
end
