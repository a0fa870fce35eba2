# frozen_string_literal: true

require "json"

class ObjectProtocol
  module Command
    module Formats
      # Everything that was found, for programs and for `object_protocol report`.
      class Json
        def initialize(results, **)
          @results = results
        end

        def to_s
          whole = {
            version: ResultsFile::VERSION, tests: @results.tests,
            rules: @results.rules.sort.map { |name, tests| { name:, tests: } },
            findings: @results.findings.map(&:to_h),
            tests_passed: @results.tests_passed, partial: @results.gaps,
            problems: @results.obstacles
          }
          "#{JSON.pretty_generate(whole)}\n"
        end
      end
    end
  end
end
