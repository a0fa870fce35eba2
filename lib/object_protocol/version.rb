# frozen_string_literal: true

class ObjectProtocol
  VERSION = "0.6.0"
end
