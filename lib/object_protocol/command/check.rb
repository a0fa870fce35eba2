# frozen_string_literal: true

class ObjectProtocol
  module Command
    # `object_protocol check`. Each Ruby process of the test command is given `preload.rb` through
    # RUBYOPT. Those that run tests write to one journal, which is read here when they have ended.
    class Check
      LIBRARY = File.expand_path("../..", __dir__)

      def initialize(options)
        @options = options
        # The names of the user's own rules are known only once those have been loaded.
        options.refuse_misspelt_rules(READY_MADE) if options.requires.empty?
        @report = Report.new(options)
      end

      def run
        results = ScratchFolder.open { |folder| run_in(folder) }
        @report.conclude(results, may_change_todo: usable_rules?(results))
      end

      private

      def test_command
        return TestCommand.new(@options.operands, Dir.pwd) unless @options.operands.empty?

        words = Dir.chdir(@options.root) { TestCommand.usual }
        quoted = words.map { |word| word.include?(" ") ? "'#{word}'" : word }
        Command.say("running #{quoted.join(" ")}")
        TestCommand.new(words, @options.root)
      end

      def run_in(folder)
        command = test_command
        folder.prepare(settings(folder.path))
        passed = command.run(environment(folder))
        results = folder.results
        results.tests_passed = passed
        results.gaps.replace(["the tests were interrupted."]) if command.interrupted?
        results
      end

      # Spring would run the tests in a process that was started without us.
      def environment(folder)
        options = [ENV.fetch("RUBYOPT", nil), "-r#{folder.preload}"].compact.map(&:b).join(" ")
        { "RUBYOPT" => options, "OBJECT_PROTOCOL_CHECK" => folder.path, "DISABLE_SPRING" => "1" }
      end

      def settings(folder)
        # RubyGems may keep the compiled library in a folder of its own.
        compiled = $LOAD_PATH.select { |path| Dir.glob("object_protocol/[0-9]*", base: path).any? }
        { folder:, root: @options.root, load_path: [LIBRARY, *compiled.map(&:to_s)].uniq,
          chooser: "command/chosen_rules", **@options.for_choosing_rules }
      end

      def usable_rules?(results)
        has_run = results.tests.positive?
        return !has_run if results.problems.any? || (!has_run && @options.requires.any?)

        @options.refuse_unknown_rules(READY_MADE | results.known_rules | results.rules.keys)
        return true if !has_run || results.rules.keys.any? { |name| @options.keeps?(name) }

        raise UsageError, "No rule applies to these tests, so nothing was checked. See " \
                          "object_protocol rules, or give rules of your own with --require."
      rescue UsageError => e
        results.problems << e.message
        false
      end
    end
  end
end
