# frozen_string_literal: true

require "json"
require_relative "project"

# Runs the command on a scratch project whose lib/app.rb has a `leak` and an `import`.
module CheckedRuns
  APP = <<~RUBY.freeze
    #{ScratchProject::DB}
    def import = Db.new.insert
    def leak = Thread.new { File.open(__FILE__).read }.join && nil
  RUBY

  # `results` is the JSON, or `nil` if none was written.
  Checked = Struct.new(:status, :output, :results) do
    def findings = results.fetch("findings")

    def rules = findings.map { |finding| finding["rule"] }.sort

    def tests = results.fetch("tests")
  end

  def write_project
    write("lib/app.rb", APP)
    write("rules.rb", ScratchProject::RULES)
  end

  def write_spec(body, top: "")
    write("spec/a_spec.rb", "require './lib/app'\n#{top}\nRSpec.describe('A') do\n#{body}\nend")
  end

  def write_test(body, top: "")
    write("test/a_test.rb", <<~RUBY)
      require "minitest/autorun"
      require "./lib/app"
      #{top}
      class A < Minitest::Test
        i_suck_and_my_tests_are_order_dependent!
        #{body}
      end
    RUBY
  end

  def rspec = executable(:rspec)

  def minitest = [RbConfig.ruby, "test/a_test.rb"]

  def check(*arguments, env: {})
    FileUtils.rm_f("#{folder}/out.json")
    outcome = object_protocol("check", "-r", "rules.rb", "-f", "text", "-f", "json", "-o",
                              "out.json", *arguments, env:)
    results = JSON.parse(read("out.json")) if File.exist?("#{folder}/out.json")
    Checked.new(outcome.status, outcome.all, results)
  end
end
