# frozen_string_literal: true

class ObjectProtocol
  module Command
    module Formats
      # Workflow commands, which GitHub Actions shows as annotations on the lines.
      class Github
        ESCAPES = { "%" => "%25", "\r" => "%0D", "\n" => "%0A", ":" => "%3A", "," => "%2C" }.freeze
        COMMANDS = { "error" => "error", "warning" => "warning", "note" => "notice" }.freeze

        def initialize(results, root:, **)
          @results = results
          @repository = Repository.new(root)
        end

        # The tests may have left a line unfinished, and a command must begin one.
        def to_s
          lines = Findings::Entry.all_of(@results.new_findings).map { |entry| annotation(entry) }
          lines += @results.gaps.map do |gap|
            "::warning::#{data("These results are partial: #{Text.clean(gap)}")}"
          end
          lines += @results.obstacles.map { |reason| "::error::#{data(Text.clean(reason))}" }
          lines += @results.remarks.map { |remark| "object_protocol: #{Text.clean(remark)}" }
          "\n#{[*lines, @results.totals].join("\n")}\n"
        end

        private

        # GitHub shows only ten on their lines, and its log has only their messages.
        def annotation(entry)
          finding = entry.finding
          path = @repository.path_of(entry.place, finding)
          where = "at #{path}:#{entry.place.line}, by the rule #{Text.clean(finding.rule)}"
          text = [*entry.sentences, where].join("\n")
          properties = { file: path, line: entry.place.line, title: Text.clean(finding.title) }
          pairs = properties.map { |key, value| "#{key}=#{property(value)}" }
          "::#{COMMANDS.fetch(@results.level_of(finding))} #{pairs.join(",")}::#{data(text)}"
        end

        def data(text) = text.gsub(/[%\r\n]/, ESCAPES)

        def property(value) = value.to_s.gsub(/[%\r\n:,]/, ESCAPES)
      end
    end
  end
end
