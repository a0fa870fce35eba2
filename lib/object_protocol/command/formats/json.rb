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
            findings: @results.findings.map { |finding| fields_of(finding) },
            tests_passed: @results.tests_passed, partial: @results.gaps,
            problems: @results.obstacles, stale_todo_entries: @results.stale_entries,
            **rare_lists
          }
          "#{JSON.pretty_generate(visible(whole))}\n"
        end

        private

        # `severity` stays the rule's own, since a later `report` may warn of other rules.
        def fields_of(finding)
          is_warned = @results.level_of(finding) == "warning"
          is_warned ? finding.to_h.merge(warned: true) : finding.to_h
        end

        def rare_lists
          lists = { remarks: @results.rule_remarks,
                    unrendered_actions: @results.unrendered_actions.sort }
          lists.reject! { |_, list| list.empty? }
          lists.merge(used_comments: @results.used_comments&.sort).compact
        end

        # JSON escapes control characters itself, but refuses bytes that are not UTF-8.
        def visible(value)
          case value
          when String then Text.visible(value)
          when Array then value.map { |element| visible(element) }
          when Hash then value.transform_values { |element| visible(element) }
          else value
          end
        end
      end
    end
  end
end
