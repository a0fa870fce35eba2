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
            rules: @results.rules.sort.map { |name, rule| { name:, **rule.to_h.compact } },
            findings: @results.findings.map(&:to_h),
            tests_passed: @results.tests_passed, partial: @results.gaps,
            problems: @results.obstacles, stale_todo_entries: @results.stale_entries
          }
          "#{JSON.pretty_generate(whole)}\n"
        end
      end
    end
  end
end
