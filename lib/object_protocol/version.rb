# frozen_string_literal: true

class ObjectProtocol
  VERSION = "0.7.0"
end
