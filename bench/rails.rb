# frozen_string_literal: true

require "json"
require_relative "measure"

# Runs request examples of examples/shop, in a process for each set of enforced protocols. The
# processes take turns, one batch of examples at a time, so that a slow moment of the machine hits
# them all.
class Suite
  SHOP = File.expand_path("../examples/shop", __dir__)

  def initialize(protocols)
    command = [RbConfig.ruby, "-I#{__dir__}/../lib", "-Ispec", "#{__dir__}/rails_requests.rb"]
    @process = IO.popen({ "PROTOCOLS" => protocols }, command, "r+", chdir: SHOP)
  end

  # What they cost, and the live objects and resident kilobytes after them.
  def run(examples, kind = "request")
    @process.puts("#{examples} #{kind}")
    JSON.parse(@process.gets || abort("the examples failed"), symbolize_names: true)
  end

  def close = @process.close
end

choices = { none: "none", "no_side_effects_in_transactions" => "transactions",
            "the default rules" => "defaults" }
suites = choices.transform_values { |protocols| Suite.new(protocols) }
suites.each_value { |suite| suite.run(50) }
rounds = Array.new(5) do
  batches = Array.new(10) { suites.values.map { |suite| suite.run(30) } }
  batches.transpose.map { |own| %i[cpu collections].to_h { |key| [key, own.sum { _1[key] }] } }
end
puts "CPU time of 300 request examples with enforced protocols, over the same without"
suites.keys.each_with_index.drop(1).each do |label, index|
  pairs = rounds.map { |round| round.values_at(index, 0) }
  median = pairs.sort_by { |one, other| one[:cpu] / other[:cpu] }[2]
  Measure.ratio(label, *median.map { |costs| costs[:cpu] })
  Measure.row("  collections", median.map { |costs| costs[:collections] }.join(", "))
end
suites.each_value(&:close)

puts "Memory after 10,000 model examples, and after 1,000"
{ "with no protocol" => "none", "with the default rules" => "defaults" }.each do |label, protocols|
  suite = Suite.new(protocols)
  early, late = [2, 18].map { |batches| Array.new(batches) { suite.run(500, "model") }.last }
  Measure.row("live objects, #{label}", "#{late[:objects]}, #{early[:objects]}")
  Measure.row("resident kilobytes, #{label}", "#{late[:kilobytes]}, #{early[:kilobytes]}")
  suite.close
end
