# frozen_string_literal: true

title = "Pay only through Checkout"

ThroughCheckout = ObjectProtocol.new(:controller, :checkout, :gateway, title:) do
  during_each(anyone.sends(:dispatch).to(controller)) do
    outside(anyone.sends(any_message).to(checkout)) do
      anyone.never_sends(any_message).to(gateway)
    end
  end
end

RSpec.configuration.enforce_protocol(ThroughCheckout, type: :request) do
  { controller: ApplicationController, checkout: Checkout, gateway: Gateway }
    .transform_values { |klass| ObjectProtocol.any_instance_of(klass) }
end
