# frozen_string_literal: true

require_relative "measure"
require_relative "quick_tests"

puts "4,000 quick unit tests under the command, from start to exit, over the same without"
QuickTests.each_suite do |framework, run|
  pieces = { checked: -> { run.call(QuickTests::CHECKED) },
             plain: -> { run.call(QuickTests::PLAIN) } }
  Measure.ratio(framework, *Measure.interleaved(pieces, rounds: 7).values)
end
