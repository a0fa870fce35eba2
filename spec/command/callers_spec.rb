# frozen_string_literal: true

require "json"

RSpec.describe "A line with several callers", :subprocess do
  include ScratchProject

  def finding(caller, **fields)
    { rule: "no_sleeping", message: "sleep", origin: "project", times: 2, test_count: 1,
      tests: ["a test"], place: { path: "app/pause.rb", line: 2, method: "pause" },
      via: { path: "app/#{caller}.rb", line: 3, method: "run" }, for_any_caller: true, **fields }
  end

  def report(findings, format = "text")
    write("a.json", JSON.generate(version: 1, tests: 2, rules: [], findings:))
    object_protocol("report", "-f", format, "a.json").out
  end

  it "is one entry if it is forbidden everywhere" do
    text = report([finding("a"), finding("b"), finding("c", tests: ["another"])])
    expect(text.scan("app/pause.rb:2").size).to eq(1)
    expect(text).to include("6 times in 2 tests", "via app/a.rb:3", "via app/c.rb:3",
                            "1 new finding.")
  end

  it "counts the callers that it does not name, and the tests that it is sure of" do
    expect(report(("a".."h").map { |name| finding(name, test_count: 4) }))
      .to include("in at least 4 tests", "and 3 more callers")
  end

  it "is an entry for each subject" do
    expect(report([finding("a", subject: "x"), finding("b", subject: "y")]))
      .to include("2 new findings.")
  end

  it "is an entry for each caller if the caller shares the fault" do
    expect(report(%w[a b].map { finding(_1, for_any_caller: nil) })).to include("2 new findings.")
  end

  it "keeps its fingerprint when it gains a caller" do
    fingerprints = [%w[b], %w[a b]].map do |callers|
      JSON.parse(report(callers.map { finding(_1) }, "gitlab")).map { _1["fingerprint"] }
    end
    expect(fingerprints.last).to eq(fingerprints.first)
  end

  it "keeps each caller in JSON" do
    expect(JSON.parse(report(%w[a b].map { finding(_1) }, "json"))["findings"].size).to eq(2)
  end
end
