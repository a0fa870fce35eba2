# frozen_string_literal: true

module LimitHelpers
  def with_limit(name, value)
    before = ObjectProtocol.limits.public_send(name)
    ObjectProtocol.limits.public_send(:"#{name}=", value)
    yield
  ensure
    ObjectProtocol.limits.public_send(:"#{name}=", before)
  end
end

RSpec.configure { |config| config.include LimitHelpers }
