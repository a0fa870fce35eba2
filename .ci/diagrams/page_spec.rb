# frozen_string_literal: true

require "json"

RSpec.describe "The HTML report, in Chromium" do
  before(:context) do
    folder = FileUtils.mkdir_p("#{Subprocess::ROOT}/tmp/diagrams").first
    sample = "#{Subprocess::ROOT}/spec/fixtures/formats/results-1.json"
    page = "#{folder}/report.html"
    Open3.capture3(RbConfig.ruby, ScratchProject::COMMAND, "report", "-f", "html", "-o", page,
                   sample)
    chromium = `sh -c "command -v chromium"`.chomp
    output, = Open3.capture2("node", "#{__dir__}/page.js", chromium, page, "#{folder}/report.png")
    @seen = JSON.parse(output)
  end

  it("shows each finding") { expect(@seen["atFirst"].size).to eq(2) }
  it("filters them") { expect(@seen["filtered"]).to eq(["app/models/order.rb:6, in notify"]) }
  it("loads nothing else") { expect(@seen["requests"]).to eq(1) }
  it("runs no source line") { expect(@seen["title"]).to start_with("object_protocol") }
end
