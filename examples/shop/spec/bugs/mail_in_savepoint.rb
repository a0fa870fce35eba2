# frozen_string_literal: true

Order.prepend(Module.new do
  def save!
    super
    transaction(requires_new: true) do
      ReceiptMailer.receipt(self).deliver_now # here
    end
  end
end)
