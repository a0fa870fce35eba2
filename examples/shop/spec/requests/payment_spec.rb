# frozen_string_literal: true

Payment = ObjectProtocol.new(:checkout, :gateway, title: "Payment") do
  checkout.sends(:authorize).to(gateway).returning(the(:token, String))
  checkout.sends(:capture, :void).to(gateway).with(the(:token)).once
end

RSpec.describe "Paying", type: :request do
  it "settles the very payment that it authorized" do
    product = Product.create!(name: "teapot", price: 30, stock: 5)
    Payment.bind(checkout: ObjectProtocol.any_instance_of(Checkout),
                 gateway: ObjectProtocol.any_instance_of(Gateway))

    expect { post "/orders", params: { product_id: product.id, email: "buyer@example.com" } }
      .to satisfy_protocol(Payment).and change(Order, :count).by(1)
  end
end
