# frozen_string_literal: true

Authorizing = ObjectProtocol.new(:controller, :policy, :db, title: "Authorize before writing") do
  during_each(anyone.sends(:dispatch).to(controller)) do
    anyone.doesnt_send(:insert, :update, :delete).to(db)
    anyone.sends(:authorize!).to(policy).at_least(0)
  end
end

RSpec.configuration.enforce_protocol(Authorizing, type: :request) do
  { controller: ObjectProtocol.any_instance_of(ApplicationController), policy: Policy,
    db: ObjectProtocol.any_instance_of(ActiveRecord::ConnectionAdapters::AbstractAdapter) }
end
