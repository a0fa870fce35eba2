# frozen_string_literal: true

class OrdersController < ApplicationController
  def index
    @orders = Order.includes(:product).to_a
  end

  def create
    Policy.authorize!(params[:email])
    order = Checkout.new.call(Product.find(params[:product_id]), params[:email])
    head order ? :created : :payment_required
  end
end
