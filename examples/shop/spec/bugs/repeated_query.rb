# frozen_string_literal: true

OrdersController.after_action(only: :index) { Order.all.each(&:product) } # here
