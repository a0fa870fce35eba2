# frozen_string_literal: true

ObjectProtocol.rule :authorize_before_writing do
  guarded = anyone.sends(ObjectProtocol::Rails.action)
    .when { |sent| !sent.controller.open_actions.include?(sent.action_name) }

  during_each(guarded) do
    anyone.doesnt_send(ObjectProtocol::Rails.query).when(&:write?)
    anyone.sends(:authorize!).to(constant("Policy")).returning(anything).at_least(0)
  end
end

RSpec.configuration.enforce_protocol(:authorize_before_writing, type: :request)
