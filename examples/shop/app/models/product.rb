# frozen_string_literal: true

class Product < ApplicationRecord
  def take_one = update!(stock: stock - 1)
end
