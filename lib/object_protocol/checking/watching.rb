# frozen_string_literal: true

require_relative "../sent_message"
%w[cast calls stack details log sessions].each do |name|
  require_relative "watching/#{name}"
end

class ObjectProtocol
  # Binds names to objects, runs a block under the extension's watch, and reads its log.
  module Watching
  end
end
