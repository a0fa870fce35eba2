# frozen_string_literal: true

require "digest"
require "json"

class ObjectProtocol
  module Command
    module Formats
      # GitLab's Code Quality report, which it shows in a merge request.
      class Gitlab
        SEVERITIES = { "error" => "major", "warning" => "minor", "note" => "info" }.freeze

        def initialize(results, root:, **)
          @results = results
          @repository = Repository.new(root)
        end

        # GitLab shows one issue for each fingerprint, and takes a changed one for a new issue. So
        # a fingerprint has no line number, and like findings in one method are numbered in turn.
        def to_s
          entries = Findings::Entry.all_of(@results.new_findings)
          issues = Formats.numbered(entries, &:identity).map { |entry, words| issue(entry, words) }
          "#{JSON.pretty_generate(issues)}\n"
        end

        private

        def issue(entry, identity)
          finding = entry.finding
          first, *rest = entry.sentences.map(&:strip)
          first = "#{first}." unless first.end_with?(":")
          { description: ["#{Text.clean(finding.title)}: #{first}", *rest].join(" "),
            check_name: Text.clean(finding.rule),
            severity: SEVERITIES.fetch(@results.level_of(finding)),
            fingerprint: Digest::SHA256.hexdigest(identity.join("\n")),
            location: { path: @repository.path_of(entry.place, finding),
                        lines: { begin: [entry.place.line, 1].max } } }
        end
      end
    end
  end
end
