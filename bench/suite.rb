# frozen_string_literal: true

require "tmpdir"
require_relative "measure"

# A gem's quick unit tests: each parses and writes a small document, and one in ten reads a file.
TESTS = <<~RUBY
  require "minitest/autorun"
  require "rexml/document"

  class Quick < Minitest::Test
    4_000.times do |number|
      define_method("test_\#{number}") do
        text = number % 10 == 0 ? File.open("list.xml", &:read) : "<a><b n='\#{number}'>c</b></a>"
        assert_equal text, REXML::Document.new(text).to_s
      end
    end
  end
RUBY

Dir.mktmpdir do |folder|
  File.write("#{folder}/quick_test.rb", TESTS)
  File.write("#{folder}/list.xml", "<a><b n='1'>c</b></a>")
  run = lambda do |*command|
    system({ "MT_NO_PLUGINS" => "1" }, *command, chdir: folder, out: File::NULL, exception: true)
  end
  tests = [RbConfig.ruby, "quick_test.rb"]
  command = [RbConfig.ruby, File.expand_path("../exe/object_protocol", __dir__), "check"]
  pieces = { checked: -> { run.call(*command, *tests) }, plain: -> { run.call(*tests) } }

  puts "4,000 quick unit tests, from start to exit"
  Measure.ratio("under the command, over the same without",
                *Measure.interleaved(pieces, rounds: 5).values)
end
