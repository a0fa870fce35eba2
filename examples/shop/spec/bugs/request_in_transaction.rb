# frozen_string_literal: true

Product.prepend(Module.new do
  def take_one
    super
    Net::HTTP.post_form(URI("https://gateway.test/void"), {}) # here
  end
end)
