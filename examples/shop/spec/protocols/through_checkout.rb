# frozen_string_literal: true

ObjectProtocol.rule :through_checkout, title: "Pay only through Checkout" do
  during_each(anyone.sends(ObjectProtocol::Rails.action)) do
    outside(anyone.sends(any_message).to(any_instance_of("Checkout"))) do
      anyone.never_sends(any_message).to(any_instance_of("Gateway"))
    end
  end
end

RSpec.configuration.enforce_protocol(:through_checkout, type: :request)
