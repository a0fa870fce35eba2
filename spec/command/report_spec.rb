# frozen_string_literal: true

require "json"

RSpec.describe "object_protocol report", :subprocess do
  samples = "#{Subprocess::ROOT}/spec/fixtures/formats"
  todo = ".object_protocol_todo.yml"

  let(:sample_todo) { File.read("#{samples}/todo-1.yml", encoding: "UTF-8") }

  before { FileUtils.cp("#{samples}/results-1.json", "#{folder}/a.json") }

  def report(*options) = object_protocol("report", *options, "a.json")

  def change_results(**changes)
    write("a.json", JSON.generate(JSON.parse(read("a.json")).merge(changes.transform_keys(&:to_s))))
  end

  it "puts what is repeated most in one call first" do
    expect(report.out.scan(%r{^  app/models/(\S+:\d+)}).flatten).to eq(%w[café.rb:3 order.rb:6])
  end

  it "merges the results of several machines" do
    write("b.json", read("a.json"))
    expect(report("b.json").out)
      .to include("28 times in 18 tests", "2 new findings. 1 rule checked 24 tests.")
  end

  it "writes again all that it has read" do
    first = JSON.parse(read("a.json"))["findings"].first
    expect(JSON.parse(report("--format", "json").out)["findings"]).to include(include(first))
  end

  it "takes options from .object_protocol" do
    write(".object_protocol", "# Ours\r\n--format github\r\n")
    expect(report.out).to include("::error file=")
  end

  it "escapes annotations as GitHub asks" do
    expect(report("--format", "github").out)
      .to include("line=6,title=No insert%2C <b>ever</b>::sent :insert to db (\"100%25\")",
                  "31%0Avia app")
  end

  it "writes SARIF with a URI and a line for each finding" do
    results = JSON.parse(report("--format", "sarif").out).dig("runs", 0, "results")
    expect(results.map { _1.dig("locations", 0, "physicalLocation") }.first)
      .to eq("artifactLocation" => { "uri" => "app/models/caf%C3%A9.rb" },
             "region" => { "startLine" => 3 })
  end

  it "keeps source as text on the page" do
    expect(report("--format", "html").out)
      .to include("&lt;/pre&gt;&lt;script&gt;").and(satisfy { !_1.include?("<b>") })
  end

  {
    "a later version" => [{ version: 2 }, "Upgrade the gem"],
    "no list of findings" => [{ findings: 1 }, "no valid findings"],
    "a broken finding" => [{ findings: [{}] }, "finding 1 has no valid rule"]
  }.each do |kind, (changes, text)|
    it "refuses results with #{kind}" do
      change_results(**changes)
      expect(report).to have_attributes(status: 2, err: include(text))
    end
  end

  describe "with a todo file" do
    before { write(todo, sample_todo) }

    { "UTF-8" => "\n", "UTF-16" => "\r\n", "Windows-1252" => "\r" }.each do |encoding, ending|
      it "only adds to one in #{encoding}, and keeps its reasons" do
        write(todo, sample_todo.gsub("\n", ending).encode(encoding))
        expect(report("--update-todo").status).to eq(0)
        added = %(- rule: no_insert\n  message: insert\n  place:\n    path: "app/models/café.rb"\n)
        expected = sample_todo.sub("- rule: no_insert") { "#{added}  lines: 1\n#{_1}" }
        expect(read(todo)).to eq(expected.sub("version: 1", "version: 2"))
      end
    end

    it "covers a finding with no via by any entry for its place" do
      write(todo, sample_todo.sub("order.rb\n    method: notify", "café.rb"))
      expect(report.out).to include("order.rb:6", "1 new finding, 1 in the todo file")
    end

    it "prunes only the rules that ran" do
      change_results(findings: [])
      report("--prune-todo")
      expect(read(todo)).to eq(sample_todo[/\A.*log.rb\n/m])
    end

    it "refuses to prune after tests that failed" do
      change_results(findings: [], tests_passed: false)
      expect([report("--prune-todo").status, read(todo)]).to eq([2, sample_todo])
    end

    {
      "a conflict marker" => ["  message: close", "<<<<<<< HEAD", ":6: a merge has left"],
      "a later version" => ["version: 1", "version: 4", ":3: this file has version 4"],
      "an unknown key" => ["  reason:", "  reasons:", ":17: reasons is not a key"],
      "an object" => ["message: close", "message: !ruby/object:Object {}",
                      ":6: message must be plain text"],
      "broken YAML" => ["    path: lib/log.rb", "    path: [", ": this is not YAML"]
    }.each do |kind, (before, after, text)|
      it "refuses #{kind}, names the line, and leaves the file alone" do
        write(todo, sample_todo.sub(before, after))
        expect(report("--update-todo")).to have_attributes(status: 2, err: include(text))
        expect(read(todo)).to eq(sample_todo.sub(before, after))
      end
    end
  end
end
