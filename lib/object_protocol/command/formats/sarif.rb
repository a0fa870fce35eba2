# frozen_string_literal: true

require "digest"
require "erb"
require "json"

class ObjectProtocol
  module Command
    module Formats
      # SARIF 2.1.0, for code scanning. The findings in the todo file are left out, since GitHub
      # ignores a mark that a finding is suppressed.
      class Sarif
        SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

        def initialize(results, root:, **)
          @results = results
          @repository = Repository.new(root)
        end

        def to_s
          run = { tool: { driver: { name: "object_protocol", version: VERSION, rules: } },
                  invocations: [invocation], results: @results.new_findings.map { result(_1) } }
          "#{JSON.pretty_generate("$schema": SCHEMA, version: "2.1.0", runs: [run])}\n"
        end

        private

        def rules
          examples = @results.findings.to_h { |finding| [finding.rule, finding] }
          (@results.rules.keys | examples.keys).sort.map do |name|
            sources = [@results.rules[name], Catalog.named(name), examples[name]].compact
            title = Text.clean(sources.filter_map(&:title).first || name)
            advice = Text.clean(sources.filter_map(&:advice).first || title)
            finds = Catalog.named(name)&.finds || title
            { id: Text.clean(name), shortDescription: { text: title },
              fullDescription: { text: finds }, help: { text: advice } }
          end
        end

        # GitHub rejects a run that was not successful. That is right only if nothing was checked,
        # when taking it would close every alert.
        def invocation
          notes = (@results.gaps + @results.obstacles).map do |text|
            { level: "warning", message: message(Text.clean(text)) }
          end
          { executionSuccessful: @results.tests.positive?, toolExecutionNotifications: notes }
        end

        def result(finding)
          happening, *rest = Findings::Entry.new(finding).sentences
          fingerprint = Digest::SHA256.hexdigest(Findings::TodoEntry.of(finding).order.join("\n"))
          { ruleId: Text.clean(finding.rule), level: "error",
            message: message(["#{happening}.", *rest].join("\n")),
            locations: [location(finding.place, finding)],
            relatedLocations: [finding.via].compact.map { |frame| location(frame, finding) },
            partialFingerprints: { "objectProtocol/v1" => fingerprint } }
        end

        # Square brackets would make a link, and braces a placeholder.
        def message(text) = { text: text.gsub(/[\[\]\\]/) { "\\#{_1}" }.gsub(/[{}]/) { _1 * 2 } }

        def location(frame, finding)
          parts = @repository.path_of(frame, finding).split("/")
          uri = parts.map { |part| ERB::Util.url_encode(part) }.join("/")
          region = { startLine: [frame.line, 1].max }
          { physicalLocation: { artifactLocation: { uri: }, region: } }
        end
      end
    end
  end
end
