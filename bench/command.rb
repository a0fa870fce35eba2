# frozen_string_literal: true

require "json"
require "tmpdir"
require_relative "measure"

COMMAND = [RbConfig.ruby, File.expand_path("../exe/object_protocol", __dir__)].freeze
SHOP = File.expand_path("../examples/shop", __dir__)

def run(*command, chdir:)
  system({ "RAILS_ENV" => "test" }, *command, chdir:, out: File::NULL, err: File::NULL)
end

def results_of(count)
  findings = Array.new(count) do |number|
    { rule: "a_rule", message: "insert", origin: "project", times: 1 + (number % 40), test_count: 1,
      place: { path: "app/model_#{number / 50}.rb", line: 1 + (number % 50), method: "save" } }
  end
  JSON.generate(version: 1, tests: 1, rules: [{ name: "a_rule", tests: 1 }], findings:)
end

Dir.mktmpdir do |folder|
  boot = [RbConfig.ruby, "-r#{SHOP}/config/environment", "-e"]
  tests = [*boot, 'require "minitest/autorun"; Class.new(Minitest::Test) { def test_one = nil }']
  times = Measure.interleaved({ boot: -> { run(*boot, "", chdir: folder) },
                                plain: -> { run(*tests, chdir: folder) },
                                checked: -> { run(*COMMAND, "check", *tests, chdir: folder) } },
                              rounds: 5)
  puts "The command"
  Measure.ratio("what it adds to one test, over a bare Rails boot",
                times[:checked] - times[:plain], times[:boot])

  pieces = [50_000, 5_000].to_h do |count|
    File.write("#{folder}/#{count}.json", results_of(count))
    [count, -> { run(*COMMAND, "report", "#{count}.json", chdir: folder) }]
  end
  Measure.ratio("merging and printing 50,000 findings, over 5,000",
                *Measure.interleaved(pieces, rounds: 3).values)
end

require_relative "todo"
