# frozen_string_literal: true

class ObjectProtocol
  module Command
    # Writes the results in each format that was asked for.
    class Outputs
      # With no `path` it goes to standard output.
      Output = Struct.new(:format, :path)

      # A file that cannot be written is refused now, and not after the tests have run.
      def initialize(outputs, root)
        @outputs = outputs.empty? ? [Output.new("text")] : outputs
        @root = root
        paths = @outputs.uniq.filter_map(&:path)
        paths.each { |path| verify(path) }
        twice = paths.find { |path| paths.count(path) > 1 && !path.start_with?("/dev/") }
        return unless twice

        raise UsageError, "--out: two formats would be written to #{twice}. Give each a file."
      end

      # The files come first, since whoever reads standard output may stop before its end.
      def write(results)
        to_files, to_stream = @outputs.partition(&:path)
        to_files.each { |output| write_file(output.path, text_of(output, results, false)) }
        colour = $stdout.tty? && ENV.fetch("NO_COLOR", "").empty?
        to_stream.each { |output| $stdout.write(text_of(output, results, colour)) }
        $stdout.flush
        if @outputs.any? { |output| output.path.nil? && %w[text github].include?(output.format) }
          return
        end

        results.gaps.each { |gap| Command.say("these results are partial: #{gap}") }
        [*results.obstacles, *results.remarks, results.totals].each { |line| Command.say(line) }
      end

      private

      def text_of(output, results, colour)
        Formats.named(output.format).new(results, colour:, root: @root).to_s
      end

      def verify(path)
        nearest = path
        nearest = File.dirname(nearest) until File.exist?(nearest)
        return if File.writable?(nearest) && File.directory?(nearest) == (nearest != path)

        raise UsageError, "--out: #{path} cannot be written. Name a file in a folder of your own."
      end

      def make_folder(folder)
        return if File.directory?(folder)

        require "fileutils"
        FileUtils.mkdir_p(folder)
      end

      def write_file(path, text)
        make_folder(File.dirname(path))
        is_plain = File.file?(path) || !File.exist?(path)
        is_plain ? Findings::TextFile.replace(path, text) : File.binwrite(path, text)
      rescue SystemCallError => e
        raise UsageError, "--out: #{path} cannot be written: #{e.class.new.message}. Name another."
      end
    end
  end
end
