# frozen_string_literal: true

RSpec.describe "Under the command", :slow, :subprocess do
  include CheckedRuns

  before { write_project }

  def be_partial = have_attributes(output: include("These results are partial"), status: 2)

  describe "a run is partial" do
    interrupting = <<~RUBY
      Minitest::CompositeReporter.prepend(Module.new do
        def record(*) = super.then { Process.kill("INT", Process.pid) && sleep(5) }
      end)
    RUBY

    it "after a SIGINT between two tests of Minitest" do
      write_test("def test_a = nil\ndef test_b = import", top: interrupting)
      expect(check(*minitest)).to be_partial
    end

    it "and then prunes nothing" do
      write_test("def test_a = nil\ndef test_b = import")
      check("--update-todo", *minitest)
      write_test("def test_a = nil\ndef test_b = import", top: interrupting)
      expect { check("--prune-todo", *minitest) }
        .not_to(change { read(".object_protocol_todo.yml") })
    end

    it "after an exit! between two tests" do
      top = "Minitest::CompositeReporter.prepend(Module.new { def record(*) = exit!(0) })"
      write_test("def test_a = nil\ndef test_b = import", top:)
      expect(check(*minitest)).to be_partial
    end

    it "after RSpec's --fail-fast" do
      write_spec("it { raise }\nit { import }")
      expect(check(*rspec, "--fail-fast")).to be_partial
    end

    it "after a SIGINT to RSpec alone" do
      write_spec("it { Process.kill('INT', Process.pid) && sleep(0.2) }\nit { import }")
      expect(check(*rspec)).to be_partial
    end

    it "after test-unit's --stop-on-failure" do
      write("a_test.rb", "require 'test/unit'\nclass A < Test::Unit::TestCase\n" \
                         "def test_a = flunk\ndef test_b = nil\nend")
      expect(check(RbConfig.ruby, "a_test.rb", "--stop-on-failure")).to be_partial
    end

    it "after Cucumber's --fail-fast" do
      write("features/a.feature", "Feature: A\n#{"  Scenario: one\n    Given a step\n" * 2}")
      write("features/support/env.rb", "Given(/a step/) { raise }")
      expect(check(*executable(:cucumber), "--fail-fast")).to be_partial
    end
  end

  it "a run is whole if --fail-fast has stopped it at its last example" do
    write_spec("it { nil }\nit { raise }")
    expect(check(*rspec, "--fail-fast").status).to eq(3)
  end

  it "a suite is not watched that a test starts with a copy of the first environment" do
    write("inner_test.rb", "require 'minitest/autorun'\nrequire './lib/app'\n" \
                           "Class.new(Minitest::Test) { def test_a = import }")
    write_test("def test_a = assert(system(FIRST, \"#{RbConfig.ruby} inner_test.rb; true\"))",
               top: "FIRST = ENV.to_h")
    expect(check(*minitest)).to have_attributes(status: 0, tests: 1)
  end

  it "two suites are both watched that run side by side" do
    write_test("def test_a = sleep(0.5)")
    line = minitest.join(" ")
    expect(check("#{line} & sleep 0.4; #{line}; wait")).to have_attributes(status: 0, tests: 2)
  end
end
