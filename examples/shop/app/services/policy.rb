# frozen_string_literal: true

# Says who may order.
module Policy
  Denied = Class.new(StandardError)

  def self.authorize!(email) = email.end_with?("@example.com") || raise(Denied)
end
