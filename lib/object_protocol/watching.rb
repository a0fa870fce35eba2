# frozen_string_literal: true

require_relative "sent_message"
%w[
  part selections plan constant follower selector cast calls stack details log
].each { |name| require_relative "watching/#{name}" }

class ObjectProtocol
  # Binds names to objects, runs a block under the extension's watch, and reads its log.
  module Watching
  end
end
