# frozen_string_literal: true

require "digest"
require "json"

class ObjectProtocol
  module Command
    module Formats
      # GitLab's Code Quality report, which it shows in a merge request.
      class Gitlab
        def initialize(results, root:, **)
          @results = results
          @repository = Repository.new(root)
        end

        # GitLab shows one issue for each fingerprint, and takes a changed one for a new issue. So
        # a fingerprint has no line number, and like findings in one method are numbered in turn.
        def to_s
          alike = @results.new_findings.group_by { |finding| Findings::TodoEntry.of(finding).order }
          issues = alike.flat_map do |words, findings|
            in_turn = findings.sort_by do |one|
              [one.place.line, one.via&.line || 0, one.value.to_s]
            end
            in_turn.map.with_index { |finding, number| issue(finding, [*words, number]) }
          end
          "#{JSON.pretty_generate(issues)}\n"
        end

        private

        def issue(finding, identity)
          happening, *rest = Findings::Entry.new(finding).sentences
          { description: ["#{Text.clean(finding.title)}: #{happening}.", *rest].join(" "),
            check_name: Text.clean(finding.rule), severity: "major",
            fingerprint: Digest::SHA256.hexdigest(identity.join("\n")),
            location: { path: @repository.path_of(finding.place, finding),
                        lines: { begin: [finding.place.line, 1].max } } }
        end
      end
    end
  end
end
