# frozen_string_literal: true

RSpec.describe "Orders", type: :request do
  let!(:product) { Product.create!(name: "teapot", price: 30, stock: 5) }

  def order(email = "buyer@example.com")
    post("/orders", params: { product_id: product.id, email: })
  end

  it "sells a product" do
    expect { order }.to change { product.reload.stock }.by(-1)
  end

  it "mails a receipt" do
    expect { order }.to change(ActionMailer::Base.deliveries, :size).by(1)
  end

  it "refuses a stranger" do
    order("stranger@example.org")

    expect(response).to have_http_status(:forbidden)
  end

  it "saves nothing when the card is declined" do
    stub_request(:post, "https://gateway.test/authorize").to_return(status: 402)

    expect { order }.not_to change(Order, :count)
  end

  it "lists the orders" do
    3.times do |n|
      Order.create!(product: Product.create!(name: "cup #{n}"), email: "buyer@example.com")
    end
    get "/orders"

    expect(response.body).to include("cup 2 for buyer@example.com")
  end
end
