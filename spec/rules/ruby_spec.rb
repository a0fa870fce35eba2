# frozen_string_literal: true

RSpec.describe "The ready-made rule", :subprocess do
  describe("files_are_closed") { has_cases("files.rb", "files_are_closed") }
  describe("tempfiles_are_removed") { has_cases("tempfiles.rb", "tempfiles_are_removed") }
  describe("no_changes_while_iterating") { has_cases("iterating.rb", "no_changes_while_iterating") }

  describe "files_are_closed blames" do
    include CheckedRuns

    {
      "the test, for a file that it is returned" => ["def get = File.open(__FILE__)", "test"],
      "the test, for one in an object that it can close" =>
        ["class Log; def initialize = (@io = File.open(__FILE__); nil); def close = @io.close; " \
         "end; def get = Log.new", "test"],
      "the project, for one in an object that cannot be closed" =>
        ["class Log; def initialize = (@io = File.open(__FILE__); nil); end; def get = Log.new",
         "project"],
      "the project, for one that its own code drops" =>
        ["def file = File.open(__FILE__); def get = file.read", "project"]
    }.each do |kind, (code, origin)|
      it kind do
        write_project
        write("lib/more.rb", code)
        write_test("def test_one = Thread.new { get && nil }.join", top: "require './lib/more'")
        expect(check(*minitest).findings).to match([include("origin" => origin)])
      end
    end
  end

  describe "files_are_closed, under enforce_protocol," do
    def outcome_of(body)
      write("a_spec.rb", <<~RUBY)
        require "object_protocol/rspec"
        require "object_protocol/ruby"
        RSpec.configure { |config| config.enforce_protocol ObjectProtocol::Ruby.files_are_closed }
        RSpec.describe("A", order: :defined) do
          #{body}
        end
      RUBY
      ruby(*Subprocess::RSPEC, "a_spec.rb")
    end

    it "fails the run, and not the example" do
      outcome = outcome_of('it("leaks") { 10.times { File.open(__FILE__).read } }')

      expect(outcome.status).to eq(1)
      expect(outcome.out).to include("a_spec.rb:5", "never closed", "1 example, 0 failures")
    end

    it "sees a file closed between examples" do
      outcome = outcome_of(<<~RUBY)
        files = []
        it("opens") { 10.times { files << File.open(__FILE__) } }
        after(:context) { files.pop.close until files.empty? }
      RUBY

      expect(outcome.status).to eq(0), outcome.all
    end

    it "keeps no file open that the program has dropped" do
      outcome = outcome_of(<<~RUBY)
        it "drops many" do
          Process.setrlimit(:NOFILE, 256)
          2_000.times { File.open(__FILE__).read }
        end
      RUBY

      expect(outcome.out).to include("1 example, 0 failures", "times in 1 test")
    end

    it "honours the todo file" do
      write(".object_protocol_todo.yml", <<~YAML)
        version: 1
        findings:
        - { rule: files_are_closed, message: close, place: { path: a_spec.rb, method: leak } }
      YAML
      outcome = outcome_of("def leak = File.open(__FILE__).read\nit('leaks') { 9.times { leak } }")

      expect(outcome.status).to eq(0), outcome.all
    end

    it "fails a Minitest run for a leak in a forked worker", :rails do
      write("a_test.rb", <<~RUBY)
        require "logger"
        require "active_support"
        require "active_support/test_case"
        require "minitest/autorun"
        require "object_protocol/minitest"
        require "object_protocol/ruby"
        class A < ActiveSupport::TestCase
          parallelize(workers: 2)
          enforce_protocol ObjectProtocol::Ruby.files_are_closed
          60.times { |number| test("leak \#{number}") { assert File.open(__FILE__).read } }
        end
      RUBY
      outcome = ruby("-W0", "a_test.rb")

      expect(outcome).to have_attributes(status: 1, all: include("0 failures", "never closed"))
    end
  end
end
