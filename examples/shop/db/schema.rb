# frozen_string_literal: true

ActiveRecord::Schema.define do
  create_table :products, force: true do |table|
    table.string :name
    table.integer :price
    table.integer :stock
  end

  create_table :orders, force: true do |table|
    table.references :product
    table.string :email
    table.string :token
  end
end
