# frozen_string_literal: true

require "erb"

class ObjectProtocol
  module Command
    module Formats
      # One page that needs no other file, on which the findings can be filtered.
      class Html
        TEMPLATE = File.join(__dir__, "page.html.erb")

        def initialize(results, **)
          @results = results
        end

        def to_s = ERB.new(File.read(TEMPLATE, encoding: "UTF-8"), trim_mode: "-").result(binding)

        private

        attr_reader :results

        def escape(text) = ERB::Util.html_escape(Text.clean(text))

        def state_of(finding)
          return "test" if finding.origin == "test" && !results.counts_test_code

          finding.todo? ? "todo" : "new"
        end
      end
    end
  end
end
