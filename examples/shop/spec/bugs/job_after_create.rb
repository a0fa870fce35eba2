# frozen_string_literal: true

Order.after_create { ShippingJob.perform_later(id) } # here
