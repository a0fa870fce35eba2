# frozen_string_literal: true

require "json"
require_relative "../fixtures/slips/slip"

Slip::FRAMEWORKS.each do |framework|
  RSpec.describe "A test with #{framework == "plain" ? "no framework" : framework}", :subprocess do
    before(:context) do
      output, = run_ruby("-W0", "#{__dir__}/../fixtures/slips/runner.rb", framework,
                         env: { "MT_NO_PLUGINS" => "1" })
      @results = JSON.parse(output)
    end

    define_singleton_method(:each_slip) do |kind, verb, &check|
      Slip.of_kind(kind).each do |slip|
        slip.ways_in(framework).each do |way|
          it "#{verb} #{slip.name}, #{way}", rails: slip.needs_rails? do
            result = @results.fetch("#{slip.name} #{way}")
            instance_exec(result["output"], result["passed"], slip,
                          "slip_test.rb:#{slip.line_in(slip.source(framework, way))})", &check)
          end
        end
      end
    end

    each_slip("errors", "fails for") do |output, passed, slip, place|
      expect({ output:, passed: }).to match(output: include(slip.says, place), passed: false)
    end

    each_slip("doubts", "passes with a warning for") do |output, passed, slip, place|
      expect({ output:, passed: })
        .to match(output: include("potential false positive", slip.says, place), passed: true)
    end

    each_slip("sound", "passes in silence for") do |output, passed|
      expect({ output:, passed: })
        .to match(output: satisfy { |text| !text.include?("object_protocol") }, passed: true)
    end
  end
end
