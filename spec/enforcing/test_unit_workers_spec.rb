# frozen_string_literal: true

RSpec.describe "Under test-unit's --parallel=process", :subprocess do
  let(:runner) { %w[run.rb --parallel=process --n-workers=2] }

  before do
    workers = Gem.find_files("test/unit/process-worker.rb")
    skip "this test-unit has no workers in processes" if workers.empty?

    write("lib/leak.rb", "def leak = File.open(__FILE__) && nil")
    write("run.rb", "require 'test/unit'\nexit Test::Unit::AutoRunner.run(true, 'test')")
  end

  def write_tests(set_up: "") = write("test/test_a.rb", <<~RUBY)
    require "./lib/leak"
    #{set_up}
    class A < Test::Unit::TestCase
      def test_idle = nil
      def test_leak = leak
    end
  RUBY

  it "the command watches the workers' tests" do
    write_tests
    outcome = object_protocol("check", RbConfig.ruby, *runner)

    expect(outcome).to have_attributes(status: 1, all: include("never closed", "checked 2 tests"))
  end

  it "a worker's late finding fails a suite that enforces the rule" do
    write_tests(set_up: "require 'object_protocol'\nObjectProtocol.enforce(:files_are_closed)")
    # test-unit does not hand Ruby's -I on to its workers.
    env = { "RUBYLIB" => "#{Subprocess::ROOT}/lib" }
    outcome = run_in_project(RbConfig.ruby, *runner, env:)

    expect(outcome).to have_attributes(status: 1, all: include("never closed", "0 errors"))
  end
end
