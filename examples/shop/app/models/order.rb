# frozen_string_literal: true

class Order < ApplicationRecord
  belongs_to :product

  after_create_commit { ShippingJob.perform_later(id) }
end
