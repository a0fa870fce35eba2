# frozen_string_literal: true

require "logger"
require "object_protocol/rspec"
require "stringio"

protocol = ObjectProtocol.new(:logger, :formatter, :io) do
  logger.sends(:call).to(formatter).with("WARN", Time, nil, "low on disk")
  anyone.sends(:write).to(io).with(/low on disk/).once
end

io = StringIO.new
formatter = Logger::Formatter.new
logger = Logger.new(io, formatter:)
protocol.bind(logger:, formatter:, io:)

puts protocol
rspec = Object.new.extend(ObjectProtocol::RSpecMatchers)

%i[warn error].each do |level|
  matcher = rspec.be_satisfied_by { logger.public_send(level, "low on disk") }
  passed = matcher.matches?(protocol)
  puts "", %(logger.#{level}("low on disk") #{passed ? "passes." : "fails:"})
  puts "", matcher.failure_message.gsub(/^(?=.)/, "  ") unless passed
end
