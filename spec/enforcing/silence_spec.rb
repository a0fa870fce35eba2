# frozen_string_literal: true

RSpec.describe "An enforced protocol is never silent", :subprocess do
  before do
    write("lib/db.rb", ScratchProject::DB)
    write("rules.rb", ScratchProject::RULES)
  end

  def run_script(source)
    write("a_test.rb", "require './lib/db'\n#{source}")
    ruby("a_test.rb")
  end

  def run_minitest(body)
    run_script("require 'minitest/autorun'\nrequire './rules'\n" \
               "class A < Minitest::Test\n#{body}\nend")
  end

  def run_examples(body)
    write("a_spec.rb", "require './lib/db'\nrequire './rules'\nRSpec.describe('A') { #{body} }")
    ruby(*Subprocess::RSPEC, "a_spec.rb")
  end

  def run_scenario(hooks, step, *options)
    write("features/a.feature", "Feature: A\n  Scenario: one\n    Given a step\n")
    write("features/support/env.rb", <<~RUBY)
      $LOAD_PATH << #{"#{Subprocess::ROOT}/lib".dump}
      #{hooks}
      %w[./lib/db ./rules object_protocol/cucumber].each { |file| require file }
      Given(/a step/) { #{step} }
    RUBY
    run_in_project(*executable(:cucumber), *options)
  end

  def report_the_breach = have_attributes(status: 1, all: include("No insert"))

  describe "about having watched no test" do
    it "says so at exit" do
      expect(run_script("require './rules'\nDb.new.insert"))
        .to have_attributes(status: 0, err: include("no test was watched", "ObjectProtocol.unit"))
    end

    it "says nothing if only forked workers have run tests" do
      expect(run_script("require './rules'\nProcess.wait(fork { ObjectProtocol.unit('a') { 1 } })"))
        .to have_attributes(status: 0, all: "")
    end

    it "says nothing in a server that has had no request" do
      outcome = run_script("require './rules'\nObjectProtocol::Middleware.new(->(_) {})")
      expect(outcome.all).to eq("")
    end
  end

  it "doubts a misspelt class, though only forked workers have run tests" do
    write("rules.rb", ScratchProject::RULES.sub('"Db"', '"Dbb"'))
    outcome = run_script("require './rules'\nProcess.wait(fork { ObjectProtocol.unit('a') { 1 } })")
    expect(outcome.err).to include("the name Dbb, under which nothing was defined")
  end

  describe "with no adapter" do
    it "leaves a unit's findings to the example that has asked for them" do
      outcome = run_examples("it { expect(ObjectProtocol.unit('u') { Db.new.insert }).to be_one }")
      expect(outcome).to have_attributes(status: 0, all: include("1 example, 0 failures"))
    end

    it "still fails that example for a breach outside the unit" do
      expect(run_examples("it do\nObjectProtocol.unit('u') { Db.new.insert }\nDb.new.insert\nend"))
        .to report_the_breach
    end

    it "leaves the examples to a runner of the suite's own" do
      outcome = run_examples("around { |one| print ObjectProtocol.unit('u', &one).size, ' found' }
                              it { Db.new.insert }")
      expect(outcome).to have_attributes(status: 0, out: include("1 found"))
    end
  end

  describe "under Minitest" do
    {
      "a before_setup without super" => "def before_setup = nil\ndef test_a = Db.new.insert",
      "the setup after such a hook" =>
        "def before_setup = nil\ndef setup = Db.new.insert\ndef test_a = nil",
      "an after_teardown without super" => "def after_teardown = nil\ndef test_a = Db.new.insert",
      "an after_teardown that raises" =>
        "def after_teardown = raise(Minitest::Skip)\ndef test_a = Db.new.insert",
      "a breach and then skip" => "def test_a = (Db.new.insert; skip)"
    }.each do |kind, body|
      it("reports #{kind}") { expect(run_minitest(body)).to report_the_breach }
    end

    it "leaves a test skipped that has broken nothing" do
      expect(run_minitest("def test_a = skip"))
        .to have_attributes(status: 0, out: include("1 skips"))
    end
  end

  it "reports a breach and then skip, under RSpec" do
    expect(run_examples("it { Db.new.insert; skip }")).to report_the_breach
  end

  it "reports a breach and then omit, under test-unit" do
    outcome = run_script("require 'test/unit'\nrequire './rules'\n" \
                         "Class.new(Test::Unit::TestCase) { test('a') { Db.new.insert; omit } }")
    expect(outcome).to report_the_breach
  end

  describe "under Cucumber" do
    it "fails the scenario in a step that every formatter sees" do
      run_scenario("", "Db.new.insert", "--format", "json", "--out", "out.json")
      scenario = JSON.parse(read("out.json")).first["elements"].first
      expect(scenario["after"].map { |hook| hook["result"]["status"] }).to eq(["failed"])
    end

    it "lists the scenario for a rerun" do
      run_scenario("", "Db.new.insert", "--format", "rerun", "--out", "rerun.txt")
      expect(read("rerun.txt")).to include("features/a.feature:2")
    end

    it "reports a breach in an After hook that is older than the gem's" do
      expect(run_scenario("After { Db.new.insert }", "nil")).to report_the_breach
    end

    it "reports a breach and then pending" do
      expect(run_scenario("", "Db.new.insert; pending")).to report_the_breach
    end
  end
end
