# frozen_string_literal: true

QuietViews = ObjectProtocol.new(:template, :db, title: "Views send no queries") do
  during_each(anyone.sends(:render).to(template)) { anyone.never_sends(:select_all).to(db) }
end

RSpec.configuration.enforce_protocol(QuietViews, type: :request) do
  { template: ObjectProtocol.any_instance_of(ActionView::Template),
    db: ObjectProtocol.any_instance_of(ActiveRecord::ConnectionAdapters::AbstractAdapter) }
end
