# frozen_string_literal: true

FewRepeats = ObjectProtocol.new(:controller, :events,
                                title: "No query more than twice in a request") do
                                  query = ["sql.active_record",
                                           hash_including(sql: the(:sql, /\ASELECT/),
                                                          name: /Load|Count|Exists|Pluck/)]
                                  during_each(anyone.sends(:dispatch).to(controller)) do
                                    for_each(:sql, 0..) do
                                      anyone.sends(:instrument).to(events).with(*query).at_most(2)
                                    end
                                  end
                                end

RSpec.configuration.enforce_protocol(FewRepeats, type: :request) do
  { controller: ObjectProtocol.any_instance_of(ApplicationController),
    events: ObjectProtocol.any_instance_of(ActiveSupport::Notifications::Instrumenter) }
end
