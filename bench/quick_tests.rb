# frozen_string_literal: true

require "tmpdir"

# A gem's quick unit tests: each parses and writes a small document, and one in ten reads a file.
module QuickTests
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

  ENVIRONMENT = { "MT_NO_PLUGINS" => "1" }.freeze
  PLAIN = [RbConfig.ruby, "quick_test.rb"].freeze
  CHECKED = [RbConfig.ruby, File.expand_path("../exe/object_protocol", __dir__), "check",
             *PLAIN].freeze

  # Yields the name of each framework, and a lambda that runs a command beside its tests.
  def self.each_suite
    { "Minitest" => MINITEST, "RSpec" => RSPEC }.each do |framework, source|
      Dir.mktmpdir do |folder|
        File.write("#{folder}/list.xml", "<a><b n='1'>c</b></a>")
        File.write("#{folder}/quick_test.rb", source)
        options = { chdir: folder, out: File::NULL, exception: true }
        yield framework, ->(command) { system(ENVIRONMENT, *command, **options) }
      end
    end
  end
end
