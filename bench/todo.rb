# frozen_string_literal: true

require "json"
require "tmpdir"
require_relative "measure"

# How the command's time grows with the findings and the todo file. Linear is 4x, or a little less.
module TodoGrowth
  COMMAND = [RbConfig.ruby, File.expand_path("../exe/object_protocol", __dir__), "report"].freeze
  COUNTS = [8_000, 2_000].freeze
  FORMATS = %w[text json sarif github gitlab html].flat_map { ["-f", _1, "-o", "out.#{_1}"] }.freeze

  PLACE = { path: "app/a.rb", line: 1, method: "save" }.freeze
  SHAPES = {
    "files of one name" => ->(n) { { place: { **PLACE, path: "app/#{n}/index.rb" } } },
    "methods of one file" => ->(n) { { place: { **PLACE, line: n, method: "save_#{n}" } } },
    "lines of one method" => ->(n) { { place: { **PLACE, line: n } } },
    "subjects of one line" => ->(n) { { place: PLACE, subject: "table_#{n}" } },
    "callers of one method, and lines with none" => lambda do |n|
      { place: { **PLACE, line: n }, via: ({ **PLACE, method: "call_#{n}" } if n.even?) }
    end
  }.freeze

  class << self
    def run
      puts "The command with 8,000 findings, over 2,000"
      SHAPES.each do |label, shape|
        ratio("todo: #{label}", shape, %w[--update-todo a.json], %w[--prune-todo a.json])
      end
      shape = SHAPES.values.first
      ratio("every entry stale, and every finding new", shape, %w[--update-todo a.json], %w[b.json])
      ratio("every format", shape, [*FORMATS, "a.json"])
    end

    private

    def ratio(label, shape, *commands)
      pieces = COUNTS.to_h { |count| [count, -> { report(count, shape, commands) }] }
      Measure.ratio(label, *Measure.interleaved(pieces, rounds: 1).values)
    end

    def report(count, shape, commands)
      Dir.mktmpdir do |folder|
        File.write("#{folder}/a.json", results_of(1..count, shape))
        File.write("#{folder}/b.json", results_of((count + 1)..(2 * count), shape))
        commands.each do |words|
          system(*COMMAND, *words, chdir: folder, out: File::NULL, err: File::NULL)
          raise "report #{words.join(" ")} failed" if Process.last_status.exitstatus > 1
        end
      end
    end

    def results_of(numbers, shape)
      findings = numbers.map do |number|
        { rule: "a_rule", message: "insert", origin: "project", times: 1, test_count: 1,
          **shape.call(number) }
      end
      JSON.generate(version: 1, tests: 1, rules: [{ name: "a_rule", tests: 1 }], findings:)
    end
  end
end

TodoGrowth.run
