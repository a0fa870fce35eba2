# frozen_string_literal: true

OrdersController.before_action(only: :create) { Product.update_all(name: "sold") } # here
