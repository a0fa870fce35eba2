# frozen_string_literal: true

# Checks one call of Ruby's own Logger, once where it is made and once where it is not.
require "logger"
require "object_protocol/rspec"
require "stringio"

io = StringIO.new
logger = Logger.new(io, formatter: ->(level, *, text) { "#{level}: #{text}" })
rspec = Object.new.extend(ObjectProtocol::RSpecMatchers)

puts "== One call"
%i[warn error].each do |level|
  matcher = rspec.send_to(io, :write).with("WARN: low on disk")
  passed = matcher.matches?(proc { logger.public_send(level, "low on disk") })
  puts "", %(expect { logger.#{level}("low on disk") })
  puts %(  .to send_to(io, :write).with("WARN: low on disk")), ""
  puts passed ? "passes." : matcher.failure_message
end
