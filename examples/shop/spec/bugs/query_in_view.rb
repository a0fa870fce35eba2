# frozen_string_literal: true

Product.prepend(Module.new do
  def name
    Product.count # here
    super
  end
end)
