# frozen_string_literal: true

class ObjectProtocol
  module Command
    # One `--exclude [RULE:]GLOB`. A glob that matches a folder leaves out all that is in it.
    #
    # A rule's name and a path may both have colons, and the rules are known only after the run. So
    # the text is kept in every way that it can be parted.
    class Exclusion
      FLAGS = File::FNM_PATHNAME | File::FNM_EXTGLOB | File::FNM_DOTMATCH
      # A plain word before a colon is always meant for a rule.
      PLAIN_RULE = /\A[\w-]+(?=:)/

      # A finding's path has `\xE9` for a byte that is not text, where a glob would read an `x`.
      ESCAPE = /\\(?=x\h\h|u[\h{]\h{3})/

      # `rule` is `nil` for every rule. `glob` is for the disk. `shown` is escaped as a finding's
      # path is, and `pattern` is the glob for such a path.
      Reading = Struct.new(:rule, :glob, :shown, :pattern)

      def initialize(text, root)
        @text = Text.clean(text)
        @root = root
        @readings = readings_of(text.b)
        glob = @readings.first.shown
        return unless glob.empty? || glob.start_with?("--")

        raise UsageError, "--exclude names no files. Write a folder or a glob, as in " \
                          "--exclude 'lib/legacy/**'."
      end

      def to_s = @text

      # The rule that it names, if that is none of these.
      def unknown_rule(known)
        @text[PLAIN_RULE] if known.none? { |name| @readings.any? { |one| for?(one, name) } }
      end

      def covers?(finding)
        paths = [finding.place.path, finding.list&.fetch(:path)].compact
        of_its_rule = @readings.select { |one| one.rule.nil? || for?(one, finding.rule) }
        of_its_rule.product(paths).any? { |reading, path| fits?(reading, path) }
      end

      # Whether the project has such a file, or one of the findings is in one, as a gem's may be.
      def matches_a_file?(findings)
        @readings.any? do |reading|
          findings.any? { |finding| fits?(reading, finding.place.path) } || on_disk?(reading.glob)
        end
      end

      private

      def readings_of(bytes)
        parts = bytes.split(":", -1)
        with_rules = (1...parts.size).map do |count|
          reading_of(Text.clean(parts.first(count).join(":").strip), parts.drop(count).join(":"))
        end
        PLAIN_RULE.match?(@text) ? with_rules : [reading_of(nil, bytes), *with_rules]
      end

      def reading_of(rule, bytes)
        glob = Paths.relative(bytes.strip, @root).b.sub(%r{\A(\./)+}, "").sub(%r{/+\z}, "")
        shown = Text.clean(glob)
        Reading.new(rule, Paths.utf8(glob), shown, shown.gsub(ESCAPE) { |mark| mark * 2 })
      end

      def for?(reading, name) = reading.rule == Text.clean(name).strip

      # A path that is copied from a report is itself, whatever characters it has.
      def fits?(reading, path)
        names = Text.clean(path).split("/")
        (1..names.size).any? do |count|
          start = names.first(count).join("/")
          start == reading.shown || File.fnmatch?(reading.pattern, start, FLAGS)
        end
      end

      def on_disk?(glob)
        return false if glob.include?("\0")
        return true if File.exist?(Paths.expand(glob, @root))

        matches = Dir.to_enum(:glob, glob.b, File::FNM_DOTMATCH, base: @root.b)
        matches.any? { |path| Paths.last_name(path) != "." }
      end
    end
  end
end
