# frozen_string_literal: true

require "json"

RSpec.describe "object_protocol check", :slow, :subprocess do
  before do
    write("lib/db.rb", "#{ScratchProject::DB}def import = Db.new.insert\n")
    write("rules.rb", ScratchProject::RULES)
  end

  # The status, the number of tests, and each finding's line with its number of tests.
  def checked(*command, env: {})
    outcome = object_protocol("check", "-r", "rules.rb", "-f", "json", "-o", "out.json", *command,
                              env:)
    results = JSON.parse(read("out.json"))
    expect(results["problems"]).to eq([]), outcome.all
    findings = results["findings"].map { |one| [one.dig("place", "line"), one["test_count"]] }
    [outcome.status, results["tests"], findings]
  end

  def write_spec(body, name = "a")
    write("spec/#{name}_spec.rb", "require './lib/db'\nRSpec.describe('A') do\n#{body}\nend")
  end

  def write_minitest(body) = write("test/a_test.rb", <<~RUBY)
    require "minitest/autorun"
    require "./lib/db"
    class A < Minitest::Test
      #{body}
    end
  RUBY

  let(:rspec) { executable(:rspec) }
  let(:minitest) { [RbConfig.ruby, "test/a_test.rb"] }

  it "works with RSpec" do
    write_spec("it { import }; it { nil }")
    expect(checked(*rspec)).to eq([1, 2, [[7, 1]]])
  end

  it "checks RSpec's :context hooks" do
    write_spec("context('in') { before(:context) { import }; after(:context) { import }; it { " \
               "nil } }")
    expect(checked(*rspec)).to eq([1, 1, [[7, 2]]])
  end

  it "counts a retried test once" do
    write_spec("tries = 0; it('flaky', retry: 3) { import; raise if (tries += 1) < 3 }")
    expect(checked(*rspec, "-r", "rspec/retry")).to eq([1, 1, [[7, 1]]])
  end

  it "works with Minitest, through rake" do
    write_minitest("def test_one = import")
    write("Rakefile",
          "require 'rake/testtask'\nRake::TestTask.new { _1.pattern = 'test/*_test.rb' }")
    expect(checked(*executable(:rake), "test")).to eq([1, 1, [[7, 1]]])
  end

  it "works with test-unit" do
    write("a_test.rb", "require 'test/unit'; require './lib/db'; class A < " \
                       "Test::Unit::TestCase; def test_one = import; end")
    expect(checked(RbConfig.ruby, "a_test.rb")).to eq([1, 1, [[7, 1]]])
  end

  it "works with Cucumber" do
    write("features/a.feature", "Feature: A\n  Scenario: one\n    Given a row\n")
    write("features/steps.rb", "require './lib/db'\nGiven(/a row/) { import }")
    expect(checked(*executable(:cucumber))).to eq([1, 1, [[7, 1]]])
  end

  it "has one report for parallel_tests" do
    %w[a b].each { |name| write_spec("it { import }", name) }
    write("bin/rspec", "#!#{RbConfig.ruby}\n#{ScratchProject::LAUNCHERS[:rspec]}")
    File.chmod(0o755, "#{folder}/bin/rspec")
    env = { "PARALLEL_TESTS_EXECUTABLE" => "bin/rspec" }
    expect(checked(*executable(:parallel_rspec), "-n", "2", "spec", env:)).to eq([1, 2, [[7, 2]]])
  end

  it "has one report for Rails' forked workers", :rails do
    write("a_test.rb", <<~RUBY)
      %w[logger minitest/autorun active_support active_support/test_case ./lib/db].each { require _1 }
      class A < ActiveSupport::TestCase
        parallelize workers: 2
        6.times { |number| test(number.to_s) { import if number.even? } }
      end
    RUBY
    expect(checked(RbConfig.ruby, "a_test.rb", env: { "PARALLEL_WORKERS" => "2" }))
      .to eq([1, 6, [[7, 3]]])
  end

  it "fails no test, and leaves their output alone" do
    write_minitest("def test_one = print(import.inspect)")
    expect(object_protocol("check", "-r", "rules.rb", *minitest).out)
      .to include(":row.", "0 failures, 0 errors", "1 new finding")
  end

  it "leaves a Ruby that a test starts alone" do
    write_minitest('def test_one = assert_equal("nil", IO.popen([RbConfig.ruby, "-e", "print ' \
                   'defined?(ObjectProtocol.unit).inspect"], &:read))')
    expect(checked(*minitest)).to eq([0, 1, []])
  end

  it "counts findings in test code only with --tests" do
    write_minitest("def test_one = Db.new.insert")
    expect([checked(*minitest).first, checked("--tests", *minitest).first]).to eq([0, 1])
  end

  it "gives a gem's line for what a gem does under a test" do
    write("../gems/importer-1.2.3/lib/importer.rb", "def run_importer = Db.new.insert")
    write_minitest("require '../gems/importer-1.2.3/lib/importer'; def test_one = run_importer")
    checked(*minitest)
    expect(JSON.parse(read("out.json"))["findings"])
      .to match([include("origin" => "dependency",
                         "place" => include("path" => "importer/lib/importer.rb"))])
  end

  {
    "nil" => "nil",
    "a stand-in with no folder" => "Struct.new(:name, :full_gem_path).new('rake')"
  }.each do |kind, code|
    it "names the gem though a test has left #{kind} among the loaded gems" do
      write("../gems/importer-1.2.3/lib/importer.rb", "def run_importer = Db.new.insert")
      write_minitest(<<~RUBY)
        require "../gems/importer-1.2.3/lib/importer"
        def test_one
          Gem.loaded_specs["rake"] = #{code}
          run_importer
        end
      RUBY
      checked(*minitest)
      finding = JSON.parse(read("out.json"))["findings"].first
      expect(finding.dig("place", "path")).to eq("importer/lib/importer.rb")
    end
  end

  it "has status 3 when the tests fail" do
    write_minitest("def test_one = flunk")
    expect(checked(*minitest)).to eq([3, 1, []])
  end

  it "says that the results are partial after a crash" do
    write_minitest("i_suck_and_my_tests_are_order_dependent!; def test_a = import; def test_b = " \
                   "exit!")
    expect(object_protocol("check", "-r", "rules.rb", *minitest).out)
      .to include("results are partial", "1 new finding")
  end

  it "reports what it has after Ctrl-C" do
    write_minitest("i_suck_and_my_tests_are_order_dependent!; def test_a = import; def test_b = " \
                   "sleep(Process.kill(:INT, Process.ppid) * 20)")
    expect(object_protocol("check", "-r", "rules.rb", *minitest).out)
      .to include("the tests were interrupted", "1 new finding")
  end

  {
    "an unknown rule" => [%w[check --only nope true], "no rule named nope"],
    "a missing test command" => [%w[check no-such-command], "no-such-command cannot be run"],
    "a project with no tests" => [%w[check], "found no tests here"],
    "a run that watched no test" => [%w[check true], "No test was watched"],
    "an unknown option" => [%w[check --nope], "invalid option: --nope"],
    "an unknown format" => [%w[check --format xml], "no format xml"],
    "a missing results file" => [%w[report gone.json], "gone.json cannot be read"]
  }.each do |kind, (arguments, text)|
    it "has status 2 for #{kind}" do
      expect(object_protocol(*arguments))
        .to have_attributes(status: 2, all: include(text).and(satisfy { !_1.include?(".rb:") }))
    end
  end

  it "finds a shop's transaction bugs, puts them off, and fails for a new one", :rails do
    FileUtils.cp_r("#{Subprocess::ROOT}/examples/shop/.", folder)
    write("spec/rails_helper.rb",
          read("spec/rails_helper.rb").gsub(/^.*(object_protocol|ObjectProtocol).*\n/, ""))
    check = lambda do |*options|
      object_protocol("check", *options, *rspec, "spec/requests/orders_spec.rb",
                      env: { "PROTOCOLS" => "none" })
    end
    write("app/models/order.rb",
          read("app/models/order.rb").sub("after_create_commit", "after_create"))
    expect(check.call("--update-todo"))
      .to have_attributes(status: 0, out: include("1 in the todo file"))

    write("app/services/checkout.rb",
          read("app/services/checkout.rb").sub("product.take_one", "@gateway.void(token)\n\\0"))
    expect(check.call).to have_attributes(status: 1,
                                          out: include("app/services/gateway.rb:18",
                                                       "1 new finding, 1 in the todo"))
  end
end
