# frozen_string_literal: true

OrdersController.after_action(only: :index) { Gateway.new.void("old") } # here
