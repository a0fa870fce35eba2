# frozen_string_literal: true

require "json"

# Runs a file of spec/fixtures/rules under the command, and makes a spec of each case in it.
module RuleCases
  FOLDER = File.expand_path("../fixtures/rules", __dir__)

  def self.findings_of(file, rule, *more)
    Dir.mktmpdir do |scratch|
      options = ["--only", rule, *more, "--format", "json", "--out", "#{scratch}/results.json"]
      command = [RbConfig.ruby, ScratchProject::COMMAND, "check", *options, RbConfig.ruby, file]
      output, = Open3.capture2e({ "MT_NO_PLUGINS" => "1", "TMPDIR" => scratch }, *command,
                                chdir: FOLDER)
      results = JSON.parse(File.read("#{scratch}/results.json"))
      raise output unless results["tests_passed"] && results["problems"].empty?

      results["findings"]
    end
  end

  def has_cases(file, rule)
    before(:context) { @findings = RuleCases.findings_of(file, rule) }

    define_method(:summaries_of) do |name|
      found = @findings.select do |finding|
        finding["tests"].any? { |test| test.end_with?("#test_#{name}") }
      end
      found.map { |finding| finding["summary"] }
    end

    source = File.read("#{FOLDER}/#{file}")
    source.scan(/^ *finds\(?\s*"(.*?)", "(.*?)"/) do |name, summary|
      it("finds #{name}, once") { expect(summaries_of(name)).to match([start_with(summary)]) }
    end
    source.scan(/^ *allows\(?\s*"(.*?)"/) do |(name)|
      it("allows #{name}") { expect(summaries_of(name)).to eq([]) }
    end
  end
end

RSpec.configure { |config| config.extend RuleCases }
