# frozen_string_literal: true

class ReceiptMailer < ActionMailer::Base
  def receipt(order)
    mail(from: "shop@example.com", to: order.email, subject: "Your #{order.product.name}",
         body: "Thank you.")
  end
end
