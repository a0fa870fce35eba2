# frozen_string_literal: true

class ObjectProtocol
  VERSION = "0.5.0"
end
