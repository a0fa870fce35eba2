# frozen_string_literal: true

%w[call labels script wording attempt].each { |name| require_relative "sending/#{name}" }

class ObjectProtocol
  # The short form, `send_to` and `assert_sends`. It gives the extension the patterns that a
  # protocol would. Only a report or a doubt needs a protocol in Ruby, or the test's own words.
  module Sending
    autoload :Report, "#{__dir__}/sending/report"
  end

  private_constant :Sending
end
