# frozen_string_literal: true

title = "Authorize before writing"

Authorizing = ObjectProtocol.new(:controller, :policy, :events, title:) do
  write = hash_including(sql: /\A\s*(INSERT|UPDATE|DELETE)/i)
  guarded = anyone.sends(:dispatch).to(controller).when do |sent|
    !sent.receiver.open_actions.include?(sent.arguments.first.to_s)
  end

  during_each(guarded) do
    anyone.doesnt_send(:instrument).to(events).with("sql.active_record", write)
    anyone.sends(:authorize!).to(policy).returning(anything).at_least(0)
  end
end

RSpec.configuration.enforce_protocol(Authorizing, type: :request) do
  { controller: ObjectProtocol.any_instance_of("ApplicationController"),
    policy: ObjectProtocol.constant("Policy"),
    events: ObjectProtocol.any_instance_of("ActiveSupport::Notifications::Instrumenter") }
end
