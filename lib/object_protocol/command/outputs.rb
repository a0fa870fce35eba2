# frozen_string_literal: true

require "fileutils"

class ObjectProtocol
  module Command
    # Writes the results in each format that was asked for.
    class Outputs
      # With no `path` it goes to standard output.
      Output = Struct.new(:format, :path)

      # A file that cannot be written is refused now, and not after the tests have run.
      def initialize(outputs)
        @outputs = outputs.empty? ? [Output.new("text")] : outputs
        @outputs.filter_map(&:path).each { |path| verify(File.expand_path(path)) }
      end

      def write(results)
        @outputs.each do |output|
          colour = output.path.nil? && $stdout.tty? && ENV.fetch("NO_COLOR", "").empty?
          text = Formats.named(output.format).new(results, colour:).to_s
          output.path ? write_file(output.path, text) : $stdout.write(text)
        end
        $stdout.flush
        if @outputs.any? { |output| output.path.nil? && %w[text github].include?(output.format) }
          return
        end

        results.gaps.each { |gap| Command.say("these results are partial: #{gap}") }
        [*results.obstacles, results.totals].each { |line| Command.say(line) }
      end

      private

      def verify(path)
        nearest = path
        nearest = File.dirname(nearest) until File.exist?(nearest)
        return if File.writable?(nearest) && File.directory?(nearest) == (nearest != path)

        raise UsageError, "--out: #{path} cannot be written. Name a file in a folder of your own."
      end

      def write_file(path, text)
        FileUtils.mkdir_p(File.dirname(path))
        File.binwrite(path, text)
      rescue SystemCallError => e
        raise UsageError, "--out: #{path} cannot be written: #{e.class.new.message}. Name another."
      end
    end
  end
end
