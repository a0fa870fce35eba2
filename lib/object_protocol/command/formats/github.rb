# frozen_string_literal: true

class ObjectProtocol
  module Command
    module Formats
      # Workflow commands, which GitHub Actions shows as annotations on the lines.
      class Github
        ESCAPES = { "%" => "%25", "\r" => "%0D", "\n" => "%0A", ":" => "%3A", "," => "%2C" }.freeze

        def initialize(results, **)
          @results = results
        end

        # The tests may have left a line unfinished, and a command must begin one.
        def to_s
          lines = @results.new_findings.map { |finding| annotation(finding) }
          lines += @results.gaps.map do |gap|
            "::warning::#{data("These results are partial: #{gap}")}"
          end
          lines += @results.obstacles.map { |reason| "::error::#{data(reason)}" }
          "\n#{[*lines, @results.totals].join("\n")}\n"
        end

        private

        def annotation(finding)
          entry = Findings::Entry.new(finding)
          text = [entry.happening, entry.via, finding.advice].compact.join("\n")
          properties = { file: finding.place.path, line: finding.place.line, title: finding.title }
          pairs = properties.map { |key, value| "#{key}=#{property(value)}" }
          "::error #{pairs.join(",")}::#{data(text)}"
        end

        def data(text) = text.gsub(/[%\r\n]/, ESCAPES)

        def property(value) = value.to_s.gsub(/[%\r\n:,]/, ESCAPES)
      end
    end
  end
end
