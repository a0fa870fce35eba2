# frozen_string_literal: true

ObjectProtocol.rule :views_send_no_queries do
  during_each(anyone.sends(:render).to(any_instance_of("ActionView::Template"))) do
    anyone.never_sends(ObjectProtocol::Rails.query)
  end
end

RSpec.configuration.enforce_protocol(:views_send_no_queries, type: :request)
