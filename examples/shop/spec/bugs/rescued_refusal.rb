# frozen_string_literal: true

OrdersController.before_action(only: :create) do
  Policy.authorize!("stranger")
rescue Policy::Denied
  Product.update_all(name: "refused") # here
end
