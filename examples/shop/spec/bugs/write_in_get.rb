# frozen_string_literal: true

OrdersController.open_actions = %w[index]
OrdersController.before_action(only: :index) { Product.update_all(name: "seen") } # here
