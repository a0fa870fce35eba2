# frozen_string_literal: true

# CI goes by the exit status alone. Each row is a real process.
RSpec.describe "The exit status", :slow, :subprocess do
  app = <<~RUBY
    require "tmpdir"
    def harmless = File.open(__FILE__, &:read)
    def insert = Db.new.insert
    def leak = Thread.new { File.open(__FILE__).read && nil }.join
    def litter = Dir.mktmpdir("litter", __dir__) && nil
  RUBY

  rules = <<~RUBY
    require "object_protocol/ruby"
    no_insert = ObjectProtocol.new(:db, title: "No insert") { anyone.never_sends(:insert).to(db) }
    RULES = [no_insert.bind(db: ObjectProtocol.any_instance_of(Db)),
             ObjectProtocol::Ruby.files_are_closed, ObjectProtocol::Ruby.tempfiles_are_removed]
  RUBY

  # The method that the one test calls, and the title of the rule that it breaks.
  findings = {
    "no breach" => ["harmless", nil],
    "a breach at the test" => ["insert", "No insert"],
    "a breach at the run's end" => ["leak", "Files are closed"],
    "a breach at exit" => ["litter", "Tempfiles are removed"]
  }

  enforce = "RULES.each { |rule| ObjectProtocol.enforce(rule) }"
  declare = "RULES.each { |rule| enforce_protocol(rule) }"
  minitest = "class A < Minitest::Test\n%{inside}\ndef test_a = %{call}\nend"
  own_runner = "%{top}\nObjectProtocol.unit('a') { %{call} }.each { |found| abort found.to_s }"

  # The adapter, and the text of the suite.
  frameworks = {
    "RSpec" => [:rspec, "%{top}\nRSpec.describe('A') do\n%{inside}\nit { %{call} }\nend"],
    "Minitest" => [:minitest, "require 'minitest/autorun'\n%{top}\n#{minitest}"],
    "Minitest, required last," => [:minitest, "%{top}\nrequire 'minitest/autorun'\n#{minitest}"],
    "Minitest's runner and exit!" =>
      [:minitest,
       "require 'minitest'\n%{top}\n#{minitest}\n$stdout.sync = true\nexit!(Minitest.run)"],
    "test-unit" => [:test_unit, "require 'test/unit'\n%{top}\n" \
                                "class A < Test::Unit::TestCase\n%{inside}\n" \
                                "def test_a = %{call}\nend"],
    "Cucumber" => [:cucumber, "%{top}\nGiven(/a step/) { %{call} }"],
    "a script that ends in exit 0" => [nil, "#{own_runner}\nexit 0"],
    "a script that ends in exit!" => [nil, "#{own_runner}\nProcess.exit!(0)"],
    "a script whose last hook is exit 0" => [nil, "at_exit { exit 0 if $!.nil? }\n#{own_runner}"]
  }

  def command_for(adapter, suite)
    suite = "$LOAD_PATH << #{"#{Subprocess::ROOT}/lib".dump}\nrequire './lib/app'\n#{suite}"
    write(adapter == :cucumber ? "features/support/env.rb" : "test/a_test.rb", suite)
    write("features/a.feature", "Feature: A\n  Scenario: one\n    Given a step\n")
    case adapter
    when :cucumber then executable(:cucumber)
    when :rspec then [*executable(:rspec), "test/a_test.rb"]
    else [RbConfig.ruby, "test/a_test.rb"]
    end
  end

  before do
    write("lib/app.rb", "#{ScratchProject::DB}\n#{app}")
    write("rules.rb", rules)
    write("enforced.rb", "require './rules'\n#{enforce}")
  end

  frameworks.each do |framework, (adapter, text)|
    ways = { "enforce and no adapter" => ["require './enforced'", ""] }
    if adapter
      with_adapter = "require 'object_protocol/#{adapter}'\nrequire './rules'"
      ways["enforce and the adapter"] = ["#{with_adapter}\n#{enforce}", ""]
      ways["enforce_protocol"] = [with_adapter, declare] unless adapter == :cucumber
      ways["the command"] = ["", ""]
    end

    ways.to_a.product(findings.to_a).each do |(way, (top, inside)), (finding, (call, title))|
      it "is #{title ? 1 : 0} under #{framework} with #{way}, for #{finding}" do
        command = command_for(adapter, format(text, top:, inside:, call:))
        if way == "the command"
          command = [RbConfig.ruby, ScratchProject::COMMAND, "check", "-r", "enforced", *command]
        end

        outcome = run_in_project(*command)

        if title
          expect(outcome).to have_attributes(status: 1, all: include(title))
        else
          said = outcome.err.lines.grep(/protocol/).grep_v(/check: tempfiles_are_removed\.$/)
          expect([outcome.status, said]).to eq([0, []])
        end
      end
    end
  end

  it "keeps a status that already says that the run has failed" do
    command = command_for(nil, "require './enforced'\nObjectProtocol.unit('a') { leak }\nexit 7")
    expect(run_in_project(*command)).to have_attributes(status: 7, all: include("never closed"))
  end

  %w[exit(0) exit!(0)].each do |leaving|
    it "is 1 under RSpec for a leak, though a hook ends with #{leaving}" do
      top = "require './enforced'\nat_exit { $stdout.flush && #{leaving} }"
      suite = format(frameworks.fetch("RSpec").last, top:, inside: "", call: "leak")
      expect(run_in_project(*command_for(:rspec, suite)))
        .to have_attributes(status: 1, all: include("never closed"))
    end
  end

  it "is the one that RSpec has been told to fail with" do
    suite = format(frameworks.fetch("RSpec").last, top: "require './enforced'", inside: "",
                                                   call: "leak")
    expect(run_in_project(*command_for(:rspec, suite), "--failure-exit-code",
                          "42").status).to eq(42)
  end

  it "is that of a child which a test forks and ends with exit!" do
    suite = <<~RUBY
      require "./enforced"
      ObjectProtocol.unit("a") { leak }
      ObjectProtocol.unit("b") { print "child: ", Process.wait2(fork { exit!(0) }).last.exitstatus }
    RUBY
    expect(run_in_project(*command_for(nil, suite))).to have_attributes(status: 1, out: "child: 0")
  end

  it "is 0 if a hook that is older than the gem removes the folder" do
    suite = <<~RUBY
      at_exit { Dir.glob("lib/litter*") { |path| system("rmdir", path) } }
      require "./enforced"
      ObjectProtocol.unit("a") { litter }
    RUBY
    expect(run_in_project(*command_for(nil, suite))).to have_attributes(status: 0, all: "")
  end

  ["exit 0", "exit!(0)"].product(%w[RSpec Minitest test-unit]).each do |leaving, framework|
    it "is 1 under #{framework} for a breach and then #{leaving}" do
      adapter, text = frameworks.fetch(framework)
      suite = format(text, top: "require './enforced'", inside: "", call: "(insert; #{leaving})")
      expect(run_in_project(*command_for(adapter, suite)))
        .to have_attributes(status: 1, all: include("No insert"))
    end
  end
end
