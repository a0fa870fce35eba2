# frozen_string_literal: true

# Counts instructions, which vary far less between runs than times do. It needs Valgrind, and takes
# some minutes.
require "json"
require "open3"
require "tmpdir"
require_relative "measure"
require_relative "quick_tests"

WARMING = 20
COUNTED = 60

def valgrind(folder)
  %W[valgrind --tool=cachegrind --cache-sim=no --log-file=#{folder}/log
     --cachegrind-out-file=#{folder}/%p]
end

def report(label, checked, plain)
  Measure.row(label,
              format("%.3fx  (%d and %d million)", checked.fdiv(plain), checked / 1e6, plain / 1e6))
end

# Of every process that the command starts.
def instructions_of(command, run)
  Dir.mktmpdir do |folder|
    run.call([*valgrind(folder), "--trace-children=yes", *command])
    Dir["#{folder}/[0-9]*"].sum { |path| File.read(path)[/^summary: (\d+)/, 1].to_i }
  end
end

def instructions_with(protocols)
  Dir.mktmpdir do |folder|
    requests = [RbConfig.ruby, "-I#{__dir__}/../lib", "-Ispec", "#{__dir__}/rails_requests.rb"]
    output, status = Open3.capture2({ "PROTOCOLS" => protocols, "CACHEGRIND_FOLDER" => folder },
                                    *valgrind(folder), *requests,
                                    stdin_data: "#{WARMING} request\n#{COUNTED} counted\n",
                                    chdir: "#{__dir__}/../examples/shop")
    abort "the examples failed" unless status.success?
    JSON.parse(output.lines.last).fetch("instructions")
  end
end

checked, plain = %w[defaults none].map { |protocols| instructions_with(protocols) }
puts "Instructions of #{COUNTED} warm request examples, with the collector off"
report("the default rules, over none", checked, plain)

puts "Instructions of 4,000 quick unit tests, from start to exit: under the command, over without"
QuickTests.each_suite do |framework, run|
  commands = [QuickTests::CHECKED, QuickTests::PLAIN]
  report(framework, *commands.map { |command| instructions_of(command, run) })
end
