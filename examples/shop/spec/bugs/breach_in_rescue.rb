# frozen_string_literal: true

# A check that raised into the program would be swallowed here.
Product.after_update do
  ShippingJob.perform_later(0) # here
rescue Exception # rubocop:disable Lint/RescueException
  nil
end
