# frozen_string_literal: true

require "net/http"

# The payment provider's client.
class Gateway
  Declined = Class.new(StandardError)

  def authorize(amount) = post("authorize", amount:)

  def capture(token) = post("capture", token:)

  def void(token) = post("void", token:)

  private

  def post(path, fields)
    response = Net::HTTP.post_form(URI("https://gateway.test/#{path}"), fields)
    response.is_a?(Net::HTTPSuccess) ? response.body : raise(Declined)
  end
end
