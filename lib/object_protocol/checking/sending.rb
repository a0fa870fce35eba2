# frozen_string_literal: true

%w[stub call chain double labels script wording attempt joint_attempt].each do |name|
  require_relative "sending/#{name}"
end

class ObjectProtocol
  # The short form, `send_to` and `assert_sends`. It gives the extension the patterns that a
  # protocol would. Only a report or a doubt needs a protocol in Ruby, or the test's own words.
  module Sending
    autoload :Nearness, "#{__dir__}/sending/nearness"
    autoload :Report, "#{__dir__}/sending/report"
  end

  private_constant :Sending
end
