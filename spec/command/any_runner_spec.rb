# frozen_string_literal: true

RSpec.describe "object_protocol check watches", :slow, :subprocess do
  include CheckedRuns

  before { write_project }

  def run_script(source)
    write("run.rb", source)
    check(RbConfig.ruby, "run.rb")
  end

  it "a queue runner, which loads and runs the groups itself" do
    write_spec("it { import }; it { leak }")
    expect(run_script(<<~RUBY)).to have_attributes(tests: 2, rules: %w[files_are_closed no_insert])
      require "rspec/core"
      RSpec.configuration.reporter.report(0) do |reporter|
        RSpec.configuration.with_suite_hooks do
          load "spec/a_spec.rb"
          RSpec.world.example_groups.each { |group| group.run(reporter) }
        end
      end
    RUBY
  end

  it "a queue's forked workers, which end with exit!" do
    write_spec("it { leak }")
    expect(run_script(<<~RUBY)).to have_attributes(tests: 2, rules: %w[files_are_closed])
      require "rspec/core"
      load "spec/a_spec.rb"
      2.times do
        fork do
          RSpec.configuration.with_suite_hooks { RSpec.world.example_groups.each(&:run) }
          exit!(0)
        end
      end
      Process.waitall
    RUBY
  end

  it "RSpec run twice, with a reset between" do
    write_spec("it { import }")
    expect(run_script(<<~RUBY)).to have_attributes(tests: 2, findings: [include("test_count" => 2)])
      require "rspec/core"
      2.times do
        RSpec::Core::Runner.run(%w[spec/a_spec.rb])
        RSpec.reset
      end
    RUBY
  end

  it "RSpec that -r has loaded" do
    write_spec("it { import }")
    expect(check(RbConfig.ruby, "-rrspec/autorun", "spec/a_spec.rb"))
      .to have_attributes(tests: 1, rules: %w[no_insert])
  end

  it "Minitest that a helper under -r has loaded" do
    write("test/helper.rb", "require 'minitest/autorun'")
    write_test("def test_one = import")
    expect(check(RbConfig.ruby, "-Itest", "-rhelper", "test/a_test.rb"))
      .to have_attributes(tests: 1, rules: %w[no_insert])
  end

  it "a runner that only calls the public hooks" do
    expect(run_script(<<~RUBY)).to have_attributes(tests: 1, rules: %w[files_are_closed no_insert])
      $LOAD_PATH << #{"#{Subprocess::ROOT}/lib".dump}
      require "object_protocol"
      require "./lib/app"
      ObjectProtocol.start_test("one", location: "run.rb:4")
      import
      leak
      ObjectProtocol.finish_test
      ObjectProtocol.finish_run
    RUBY
  end

  [%w[bin/spring tests], ["bin/spring tests | cat"]].each do |command|
    it "the tests of `#{command.join(" ")}`, without Spring" do
      write_test("def test_one = import")
      write("bin/spring", "#!/bin/sh\nexit 9")
      write("bin/tests", "#!/bin/sh\ntest $DISABLE_SPRING && exec #{RbConfig.ruby} test/a_test.rb")
      FileUtils.chmod(0o755, Dir["#{folder}/bin/*"])
      expect(check(*command)).to have_attributes(tests: 1, rules: %w[no_insert])
    end
  end

  it "parallel tests, each for its own leaks" do
    write("lib/more.rb", (0..3).map { "def leak#{_1} = File.open(__FILE__).read.size\n" }.join)
    tests = (0..3).map do
      "def test_#{_1} = (sleep(0.05); Thread.new { leak#{_1} }.join; sleep(0.05))\n"
    end
    write_test("parallelize_me!\n#{tests.join}", top: "require './lib/more'")
    write("test/a_test.rb", read("test/a_test.rb").sub(/i_suck\S+/, ""))
    findings = check(*minitest, env: { "MT_CPU" => "4" }).findings
    expect(findings.to_h { |one| [one.dig("place", "method"), one["tests"]] })
      .to eq((0..3).to_h { |number| ["leak#{number}", ["A#test_#{number}"]] })
  end

  it "a suite from one of its subfolders" do
    write("Gemfile", "")
    write(".object_protocol", "--require rules.rb\n")
    write("test/a_test.rb", "require 'minitest/autorun'; require_relative '../lib/app'\n" \
                            "class A < Minitest::Test; def test_one = import; end")
    command = [RbConfig.ruby, ScratchProject::COMMAND, "check", "--update-todo", RbConfig.ruby]
    Open3.capture2e(*command, "a_test.rb", chdir: "#{folder}/test")
    expect(read(".object_protocol_todo.yml")).to include("rule: no_insert", "path: lib/app.rb")
  end

  it "and says which rules had nothing to check" do
    write_test("def test_a = File.open(__FILE__) { nil }; def test_b = nil")
    run = check(*minitest)
    expect(run.results["rules"].to_h { |rule| rule.values_at("name", "exercised") })
      .to eq("files_are_closed" => 1, "no_insert" => 0, "tempfiles_are_removed" => 0)
    expect(run.output).to include("anything to check: no_insert, tempfiles_are_removed.")
  end
end
