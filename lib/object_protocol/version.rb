# frozen_string_literal: true

class ObjectProtocol
  VERSION = "0.4.0"
end
