# frozen_string_literal: true

require "erb"

class ObjectProtocol
  module Command
    module Formats
      # One page that needs no other file, on which the findings can be filtered.
      class Html
        TEMPLATE = File.join(__dir__, "page.html.erb")
        STATES = { "new" => "New", "todo" => "In the todo file", "note" => "Notes",
                   "test" => "In test code" }.freeze

        def initialize(results, **)
          @results = results
        end

        def to_s = ERB.new(File.read(TEMPLATE, encoding: "UTF-8"), trim_mode: "-").result(binding)

        private

        attr_reader :results

        def escape(text) = ERB::Util.html_escape(Text.clean(text))

        # The new findings of a loop are one entry, and those in the todo file another.
        def entries
          by_state = results.findings.group_by { |finding| state_of(finding) }
          STATES.keys.flat_map { |state| Findings::Entry.all_of(by_state.fetch(state, [])) }
        end

        def label_of(finding)
          level = results.level_of(finding)
          [finding.title, finding.origin, (level unless level == "error"),
           ("in the todo file" if finding.todo?)].compact.join(" · ")
        end

        def state_of(finding)
          return "test" if finding.origin == "test" && !results.counts_test_code
          return results.lists_notes ? "new" : "note" if finding.note?

          finding.todo? ? "todo" : "new"
        end
      end
    end
  end
end
