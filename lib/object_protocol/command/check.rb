# frozen_string_literal: true

require "fileutils"
require "tmpdir"

class ObjectProtocol
  module Command
    # `object_protocol check`. Each Ruby process of the test command is given `preload.rb` through
    # RUBYOPT. Those that run tests write to one journal, which is read here when they have ended.
    class Check
      LIBRARY = File.expand_path("../..", __dir__)

      def initialize(options)
        @options = options
        # The names of the user's own rules are known only once those have been loaded.
        options.refuse_unknown_rules(Catalog.names) if options.requires.empty?
        @report = Report.new(options)
      end

      def run
        command = TestCommand.new(@options.operands.empty? ? usual_command : @options.operands)
        results = Dir.mktmpdir("object_protocol", scratch_folder) do |folder|
          run_in(folder, command)
        end
        note_unused_rules(results) if results.tests.positive?
        @report.conclude(results)
      end

      private

      def usual_command
        words = TestCommand.usual
        quoted = words.map { |word| word.include?(" ") ? "'#{word}'" : word }
        Command.say("running #{quoted.join(" ")}")
        words
      end

      # RUBYOPT has no way to quote a space.
      def scratch_folder = Dir.tmpdir.match?(/\s/) ? "/tmp" : Dir.tmpdir

      def run_in(folder, command)
        path = File.join(folder, "journal")
        FileUtils.touch(path)
        journal = Findings::Journal.at(path)
        passed = command.run(environment(folder, path))
        results = journal.read
        results.tests_passed = passed
        results.gaps.replace(["the tests were interrupted."]) if command.interrupted?
        results
      ensure
        journal&.close
      end

      # Spring would run the tests in a process that was started without us.
      def environment(folder, journal)
        preload = File.join(folder, "preload.rb")
        FileUtils.cp(File.join(__dir__, "preload.rb"), preload)
        File.binwrite(File.join(folder, "settings"), Marshal.dump(settings(journal)))
        options = [ENV.fetch("RUBYOPT", nil), "-r#{preload}"].compact.join(" ")
        { "RUBYOPT" => options, "OBJECT_PROTOCOL_CHECK" => folder, "DISABLE_SPRING" => "1" }
      end

      def settings(journal)
        chosen = Catalog::RULES.select { |rule| @options.on?(rule) }
        rules = chosen.map do |rule|
          rule.to_h.merge(needs: (rule.needs unless @options.asked_for?(rule.name)))
        end
        # RubyGems may keep the compiled library in a folder of its own.
        compiled = $LOAD_PATH.select do |folder|
          Dir.glob("object_protocol/[0-9]*", base: folder).any?
        end
        { journal:, root: File.realpath(Dir.pwd), load_path: [LIBRARY, *compiled.map(&:to_s)].uniq,
          rules:, requires: @options.requires.map { |path| File.expand_path(path) } }
      end

      def note_unused_rules(results)
        @options.refuse_unknown_rules(Catalog.names | results.rules.keys) if results.problems.empty?
        return if results.rules.keys.any? { |name| @options.keeps?(name) }

        results.problems << "No rule applies to these tests, so nothing was checked. See " \
                            "object_protocol rules, or give rules of your own with --require."
      rescue UsageError => e
        results.problems << e.message
      end
    end
  end
end
