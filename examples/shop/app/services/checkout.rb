# frozen_string_literal: true

# Sells one product: reserves the money, saves the order, and only then takes the money.
class Checkout
  def initialize
    @gateway = Gateway.new
  end

  def call(product, email)
    token = @gateway.authorize(product.price)
    order = save(product, email, token)
    @gateway.capture(token)
    ReceiptMailer.receipt(order).deliver_now
    order
  rescue Gateway::Declined
    nil
  end

  private

  def save(product, email, token)
    Order.transaction do
      product.take_one
      Order.new(product:, email:, token:).tap(&:save!)
    end
  end
end
