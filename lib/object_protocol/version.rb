# frozen_string_literal: true

class ObjectProtocol
  VERSION = "0.3.0"
end
