# frozen_string_literal: true

# What the gem shows of one real request.
RSpec.describe "One request", type: :request do
  let(:participants) do
    { controller: OrdersController, checkout: Checkout, order: Order, product: Product }
      .transform_values { |klass| ObjectProtocol.any_instance_of(klass) }
  end

  def buying(name, price, email)
    product = Product.create!(name:, price:, stock: price)
    proc { post "/orders", params: { product_id: product.id, email: } }
  end

  def execution(...) = ObjectProtocol.record(**participants, &buying(...))

  # The first request also defines the models' attribute methods.
  before { buying("saucer", 1, "first@example.com").call }

  describe "that breaks a protocol" do
    let(:report) do
      unsold = ObjectProtocol.new(*participants.keys) do
        checkout.never_sends(:take_one).to(product)
      end
      matcher = be_satisfied_by(&buying("teapot", 30, "buyer@example.com"))
      matcher.failure_message unless matcher.matches?(unsold.bind(**participants))
    end

    it("has a report of at most 25 lines") { expect(report.lines.size).to be <= 25 }
    it("is reported at the application's line") {
      expect(report).to match(%r{at \S+/app/services/checkout.rb:\d+})
    }
  end

  it "has a draft of at most 30 lines" do
    expect(execution("teapot", 30, "buyer@example.com").to_ruby.lines.size).to be <= 30
  end

  it "has a draft without literals that holds for other data" do
    draft = eval(execution("teapot", 30, "buyer@example.com").to_ruby(literals: false)) # rubocop:disable Security/Eval

    expect(draft).to be_satisfied_by(execution("kettle", 45, "other@example.com"))
  end
end
