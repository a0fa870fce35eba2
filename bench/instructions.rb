# frozen_string_literal: true

# Counts instructions, which vary far less between runs than times do. It needs Valgrind, and takes
# some minutes.
require "json"
require "open3"
require "tmpdir"
require_relative "measure"

WARMING = 20
COUNTED = 60

def instructions_with(protocols)
  Dir.mktmpdir do |folder|
    valgrind = %W[valgrind --tool=cachegrind --cache-sim=no --log-file=#{folder}/log
                  --cachegrind-out-file=#{folder}/%p]
    requests = [RbConfig.ruby, "-I#{__dir__}/../lib", "-Ispec", "#{__dir__}/rails_requests.rb"]
    output, status = Open3.capture2({ "PROTOCOLS" => protocols, "CACHEGRIND_FOLDER" => folder },
                                    *valgrind, *requests,
                                    stdin_data: "#{WARMING} request\n#{COUNTED} counted\n",
                                    chdir: "#{__dir__}/../examples/shop")
    abort "the examples failed" unless status.success?
    JSON.parse(output.lines.last).fetch("instructions")
  end
end

checked, plain = %w[defaults none].map { |protocols| instructions_with(protocols) }
puts "Instructions of #{COUNTED} warm request examples, with the collector off"
Measure.row("the default rules, over none",
            format("%.3fx  (%d and %d million)", checked.fdiv(plain), checked / 1e6, plain / 1e6))
