# frozen_string_literal: true

require_relative "sent_message"
require_relative "watching/constant"
require_relative "watching/group"
require_relative "watching/cast"
require_relative "watching/details"
require_relative "watching/log"

class ObjectProtocol
  # Binds names to objects, runs a block under the extension's watch, and reads its log.
  module Watching
  end
end
