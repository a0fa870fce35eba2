# frozen_string_literal: true

class ObjectProtocol
  # Keeps the gem's own work out of every log.
  module Quiet
    # Nothing that this fiber sends in the block is recorded.
    def self.run(&) = Native.quietly(&)
  end
end
