# frozen_string_literal: true

Checkout.prepend(Module.new do
  def save(product, email, token)
    @gateway.void("another token") # here
    super
  end
end)
