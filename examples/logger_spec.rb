# frozen_string_literal: true

require "logger"
require "object_protocol/rspec"
require "stringio"

# Ruby's Logger formats a line, and writes it through its device to an IO.
Logging = ObjectProtocol.new(:logger, :formatter, :io, title: "Logging a line") do
  logger.sends(:add).to(logger).during do
    logger.sends(:call).to(formatter).with("WARN", Time, nil, "low on disk").returning(String)
    anyone.sends(:write).to(io).with(/low on disk/).once
  end
  anyone.never_sends(:close).to(io)
end

RSpec.describe Logger do
  let(:io) { StringIO.new }
  let(:formatter) { Logger::Formatter.new }
  let(:logger) { Logger.new(io, formatter:, level: :warn) }
  let(:logging) { Logging.bound_to(logger:, formatter:, io:) }

  it "formats a warning and writes it once" do
    expect(logging).to be_satisfied_by { logger.warn("low on disk") }
  end

  it "writes nothing below its level" do
    execution = ObjectProtocol.record(logger:, io:) { logger.info("all is well") }

    expect(execution).not_to have_message(:write).to(:io)
  end
end
