# frozen_string_literal: true

require "json"
require "set"
require "json_schemer"

RSpec.describe "The SARIF report" do
  let(:schema) do
    path = "#{__dir__}/node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json"
    JSONSchemer.schema(JSON.parse(File.read(path, encoding: "UTF-8")))
  end

  let(:report) do
    sample = "#{Subprocess::ROOT}/spec/fixtures/formats/results-1.json"
    command = [RbConfig.ruby, ScratchProject::COMMAND, "report", "--format", "sarif", sample]
    output, = Open3.capture3(*command)
    JSON.parse(output)
  end

  def errors_in(document) = schema.validate(document).map { |error| error["data_pointer"] }

  it "fits the published schema" do
    expect(errors_in(report)).to eq([])
  end

  it "would not fit with a level that SARIF lacks" do
    report.dig("runs", 0, "results", 0)["level"] = "fatal"
    expect(errors_in(report)).to eq(["/runs/0/results/0/level"])
  end
end
