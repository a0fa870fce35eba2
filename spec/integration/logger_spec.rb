# frozen_string_literal: true

require "logger"
require "tempfile"

RSpec.describe "Ruby's Logger, writing to a file" do
  around do |example|
    Tempfile.create do |created|
      @file = created
      example.run
    end
  end

  it "writes the same, and each write is seen to come from its device" do
    logger = Logger.new(@file, formatter: ->(*, text) { "#{text}\n" })
    device = logger.instance_variable_get(:@logdev)
    protocol = ObjectProtocol.new(:logger, :device, :file) do |one, middle, file|
      repeatedly(2) do
        one.sends(:write).to(middle).during { middle.sends(:write).to(file).with(/^\w+\n/) }
      end
    end
    expect(protocol.bind(logger:, device:, file: @file)).to be_satisfied_by {
      logger.info("one")
      logger.error { "two" }
    }
    @file.rewind
    expect(@file.read).to eq("one\ntwo\n")
  end
end
