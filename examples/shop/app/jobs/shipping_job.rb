# frozen_string_literal: true

class ShippingJob < ActiveJob::Base
  def perform(order_id) = Order.find(order_id)
end
