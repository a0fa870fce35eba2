# frozen_string_literal: true

# Crawlers, link previews and prefetching send GET requests, and Rails neither protects those from
# forgery nor sends them to the primary database. This finds an insert, an update or a delete during
# a GET or a HEAD.
#
# It is off by default, since many applications mean to record a visit or a last login.
#
#   # bad
#   get "orders/:id/cancel", to: "orders#cancel"
#
#   # good
#   post "orders/:id/cancel", to: "orders#cancel"
ObjectProtocol.rule(
  :no_writes_in_get_requests,
  title: "No writes in GET requests",
  finds: "An insert, an update or a delete during a GET",
  advice: "Move the write to a POST, PATCH or DELETE action. A GET can be " \
          "repeated, prefetched or forged.",
  needs: "ActiveRecord", default: false, concerns: :data
) do
  reading = anyone.sends(ObjectProtocol::Rails.action(of_gems: true))
    .when { |sent| %w[GET HEAD].include?(sent.request.get_header("REQUEST_METHOD")) }

  during_each(reading, 0..) do
    # Todo files know these findings by this name for their message.
    anyone.never_sends(ObjectProtocol::Rails.query)
      .when(&:write?)
      .described_as { { message: "instrument" } }
  end
end
