# frozen_string_literal: true

%w[
  call plain_check labels script wording attempt
].each { |name| require_relative "sending/#{name}" }

class ObjectProtocol
  # The short form, `send_to` and `assert_sends`. It gives the extension the patterns that a
  # protocol would. For one plain call that passes, no protocol is built in Ruby.
  module Sending
    autoload :Report, "#{__dir__}/sending/report"
  end

  private_constant :Sending
end
