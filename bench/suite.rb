# frozen_string_literal: true

require "tmpdir"
require_relative "measure"

# A gem's quick unit tests: each parses and writes a small document, and one in ten reads a file.
TEXT = %(number % 10 == 0 ? File.open("list.xml", &:read) : "<a><b n='\#{number}'>c</b></a>")

MINITEST = <<~RUBY.freeze
  require "minitest/autorun"
  require "rexml/document"

  class Quick < Minitest::Test
    4_000.times do |number|
      define_method("test_\#{number}") do
        text = #{TEXT}
        assert_equal text, REXML::Document.new(text).to_s
      end
    end
  end
RUBY

RSPEC = <<~RUBY.freeze
  require "rspec/autorun"
  require "rexml/document"

  RSpec.describe "Quick" do
    4_000.times do |number|
      it "is number \#{number}" do
        text = #{TEXT}
        expect(REXML::Document.new(text).to_s).to eq(text)
      end
    end
  end
RUBY

puts "4,000 quick unit tests under the command, from start to exit, over the same without"
Dir.mktmpdir do |folder|
  File.write("#{folder}/list.xml", "<a><b n='1'>c</b></a>")
  run = lambda do |*command|
    system({ "MT_NO_PLUGINS" => "1" }, *command, chdir: folder, out: File::NULL, exception: true)
  end
  command = [RbConfig.ruby, File.expand_path("../exe/object_protocol", __dir__), "check"]

  { "Minitest" => MINITEST, "RSpec" => RSPEC }.each do |framework, source|
    File.write("#{folder}/quick_test.rb", source)
    tests = [RbConfig.ruby, "quick_test.rb"]
    pieces = { checked: -> { run.call(*command, *tests) }, plain: -> { run.call(*tests) } }
    Measure.ratio(framework, *Measure.interleaved(pieces, rounds: 7).values)
  end
end
