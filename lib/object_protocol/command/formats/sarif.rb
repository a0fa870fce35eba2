# frozen_string_literal: true

require "digest"
require "erb"
require "json"

class ObjectProtocol
  module Command
    module Formats
      # SARIF 2.1.0, for code scanning. A finding in the todo file is marked as suppressed.
      class Sarif
        SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

        def initialize(results, **)
          @results = results
        end

        def to_s
          run = { tool: { driver: { name: "object_protocol", version: VERSION, rules: } },
                  invocations: [invocation], results: @results.counted.map { result(_1) } }
          "#{JSON.pretty_generate("$schema": SCHEMA, version: "2.1.0", runs: [run])}\n"
        end

        private

        def rules
          examples = @results.findings.to_h { |finding| [finding.rule, finding] }
          (@results.rules.keys | examples.keys).sort.map do |name|
            advice = examples[name]&.advice
            { id: name, shortDescription: { text: examples[name]&.title || name },
              help: advice && { text: advice } }.compact
          end
        end

        def invocation
          notes = (@results.gaps + @results.obstacles).map { |text| { message: message(text) } }
          { executionSuccessful: notes.empty?, toolExecutionNotifications: notes }
        end

        def result(finding)
          entry = Findings::Entry.new(finding)
          fingerprint = Digest::SHA256.hexdigest(Findings::Todo::Item.of(finding).order.join("\n"))
          { ruleId: finding.rule, level: "error",
            message: message(["#{entry.happening}.", entry.via, finding.advice].compact.join("\n")),
            locations: [location(finding.place)],
            relatedLocations: [finding.via].compact.map { |frame| location(frame) },
            partialFingerprints: { "objectProtocol/v1" => fingerprint },
            suppressions: finding.todo? ? [{ kind: "external" }] : [] }
        end

        # Square brackets would make a link, and braces a placeholder.
        def message(text) = { text: text.gsub(/[\[\]\\]/) { "\\#{_1}" }.gsub(/[{}]/) { _1 * 2 } }

        def location(frame)
          uri = frame.path.split("/").map { |part| ERB::Util.url_encode(part) }.join("/")
          region = { startLine: [frame.line, 1].max }
          { physicalLocation: { artifactLocation: { uri: }, region: } }
        end
      end
    end
  end
end
