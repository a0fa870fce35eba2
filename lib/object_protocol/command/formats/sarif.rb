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
                  invocations: [invocation], results: }
          "#{JSON.pretty_generate("$schema": SCHEMA, version: "2.1.0", runs: [run])}\n"
        end

        private

        def rules
          examples = @results.findings.to_h { |finding| [finding.rule, finding] }
          (@results.rules.keys | examples.keys).sort.map do |name|
            ready_made = ready_made_named(name)
            sources = [@results.rules[name], ready_made, examples[name]].compact
            title = Text.clean(sources.filter_map(&:title).first || name)
            advice = Text.clean(sources.filter_map(&:advice).first || title)
            finds = ready_made&.finds || title
            { id: Text.clean(name), shortDescription: { text: title },
              fullDescription: { text: finds }, help: { text: advice } }
          end
        end

        def ready_made_named(name)
          return unless READY_MADE.include?(name)

          Command.load_library
          Enforcing::Rules.named(name)
        end

        # GitHub rejects a run that was not successful. That is right only if nothing was checked,
        # when taking it would close every alert.
        def invocation
          notes = (@results.gaps + @results.obstacles).map do |text|
            { level: "warning", message: message(Text.clean(text)) }
          end
          unseen = @results.unrendered_remark
          notes << { level: "note", message: message(Text.clean(unseen)) } if unseen
          { executionSuccessful: @results.tests.positive?, toolExecutionNotifications: notes }
        end

        # GitHub knows an alert again only by its `primaryLocationLineHash`. That has no method's
        # name in it, so the alert survives a rename.
        def results
          entries = Findings::Entry.all_of(@results.new_findings)
          numbered = Formats.numbered(entries) do |entry|
            code = Findings::TodoEntry.code_of(entry.source)
            code ? [entry.finding.rule, entry.place.path, code] : entry.identity
          end
          numbered.map do |entry, (*words, number)|
            result(entry, "#{digest_of(words)[0, 16]}:#{number + 1}")
          end
        end

        def result(entry, line_hash)
          finding = entry.finding
          related = entry.related.each.with_index(1).map do |frame, id|
            { id:, **location(frame, finding) }
          end
          { ruleId: Text.clean(finding.rule), level: @results.level_of(finding),
            message: linked_message(entry), locations: [location(entry.place, finding)],
            relatedLocations: related,
            partialFingerprints: { primaryLocationLineHash: line_hash,
                                   "objectProtocol/v1": digest_of(entry.identity) } }
        end

        def digest_of(words) = Digest::SHA256.hexdigest(words.join("\n"))

        # GitHub shows a related location only if the message has a link to it.
        def linked_message(entry)
          first, *rest = entry.sentences
          text = escape([first.end_with?(":") ? first : "#{first}.", *rest].join("\n"))
          ids = entry.related.each.with_index(1).to_h do |frame, id|
            [escape(Text.clean(frame)), id]
          end
          return { text: } if ids.empty?

          places = /(?<![^\s(])#{Regexp.union(ids.keys)}(?!\d)/
          { text: text.gsub(places) { |place| "[#{place}](#{ids[place]})" } }
        end

        def message(text) = { text: escape(text) }

        # Square brackets would make a link, and braces a placeholder.
        def escape(text) = text.gsub(/[\[\]\\]/) { "\\#{_1}" }.gsub(/[{}]/) { _1 * 2 }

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
