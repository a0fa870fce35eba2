# frozen_string_literal: true

# It is slow to load, and most runs have no option.
autoload :OptionParser, "optparse"

class ObjectProtocol
  module Command
    # The command's arguments, after those in the file `.object_protocol`.
    class Options
      FILE = ".object_protocol"
      VERBS = %w[check report rules].freeze
      LISTS = {
        only: "Run only these rules", except: "Leave these rules out", also: "Run these too",
        warn: "Report these rules, but do not fail for them"
      }.freeze
      BANNER = <<~TEXT
        Usage: object_protocol check [options] [--] [test command]   run the tests, and report
               object_protocol report [options] FILE.json...         merge results, and report
               object_protocol rules                                 list the rules

        Options may also stand in the file .object_protocol.

      TEXT
      STATUSES = <<~TEXT

        Exit status: 1 for a new finding; else 2 if it could not check everything; else 3 if the
        tests failed.
      TEXT

      # `operands` are the test command, or the files. `answer` is the help or the version, if asked
      # for.
      attr_reader :verb, :operands, :answer, :requires, :outputs, :todo_action

      # The project's folder, each {Exclusion}, and a {Glob} for each `--exclude-under`.
      attr_reader :root, :exclusions, :excluded_callers

      def initialize(arguments)
        @root = Command.root
        @lists = LISTS.transform_values { RuleList.new }
        @excluded_callers = []
        @requires = []
        @outputs = []
        @exclusions = []
        @counts_test_code = @is_strict_about_todo = @lists_notes = false
        @answer = @todo_action = @min_repeats = nil
        read_file
        read(OptionWords.in_arguments(arguments))
      rescue OptionParser::ParseError => e
        raise UsageError, "#{e.message.lines.first.chomp}. See object_protocol --help."
      end

      def counts_test_code? = @counts_test_code

      def strict_about_todo? = @is_strict_about_todo

      def lists_notes? = @lists_notes

      def keeps?(name) = choice.keeps?(name)

      def on?(rule) = keeps?(rule.name) && (rule.default? || choice.asked_for?(rule.name))

      def warns_of?(name) = @lists[:warn].include?(name)

      # As plain data, for the processes that run tests.
      def for_choosing_rules
        lists = @lists.transform_values(&:pieces)
        lists.merge(requires: requires.map { File.realpath(_1) }, min_repeats: @min_repeats,
                    excluded_callers: excluded_callers.map(&:to_s))
      end

      def refuse_unknown_rules(known)
        unknown = unknown_rule(known)
        return unless unknown

        raise UsageError, "there is no rule named #{unknown}. The rules are #{known.join(", ")}."
      end

      # Before the tests have run, an unknown name may be of a rule that the suite declares.
      def refuse_misspelt_rules(known)
        unknown = unknown_rule(known)
        return unless unknown

        require "did_you_mean"
        near = DidYouMean::SpellChecker.new(dictionary: known).correct(unknown)
        refuse_unknown_rules(known) if near.any?
      end

      private

      def choice = RuleList::Choice.new(*@lists.values_at(:only, :except, :also).map(&:pieces))

      def unknown_rule(known)
        [*@lists.values, *exclusions].filter_map { |one| one.unknown_rule(known) }.first
      end

      # Its paths are relative to the project, and those on the command line to the working folder.
      def read_file
        return unless File.file?("#{root}/#{FILE}")

        @folder = root
        text = Findings::TextFile.read("#{root}/#{FILE}", megabytes: 1)
        rest = parser.parse(OptionWords.in_file(text))
        raise UsageError, "#{FILE} has #{rest.first}, which is no option. Remove it." if rest.any?
      rescue ArgumentError, OptionParser::ParseError => e
        raise UsageError, "#{FILE}: #{e.message.lines.first.chomp}. See object_protocol --help."
      end

      # As in RSpec, a choice of rules or of formats on the command line replaces the file's.
      def read(arguments)
        @folder = Paths.utf8(Dir.pwd)
        from_file = [@outputs, @lists[:only]]
        @outputs = []
        @lists[:only] = RuleList.new
        @verb, *rest = past_options(arguments)
        # The test command has options of its own, so ours end where it begins.
        operands = @verb == "check" ? past_options(rest) : parser.parse(rest)
        @operands = operands.map { |word| Paths.utf8(word) }
        @outputs = from_file.first if @outputs.empty?
        @lists[:only] = from_file.last if @lists[:only].empty?
        verify unless answer
      end

      # Takes in the options that come before any other word, and returns the rest.
      def past_options(words) = words.first&.start_with?("-") ? parser.order(words) : words

      def verify
        unless VERBS.include?(verb)
          problem = verb ? "#{verb} is not a command" : "no command was given"
          raise UsageError, "#{problem}. Use check, report or rules; see object_protocol --help."
        end
        missing = requires.find { |path| !File.file?(path) }
        raise UsageError, "--require: there is no file #{missing}. Check its path." if missing
      end

      def parser
        OptionParser.new(BANNER, 22) do |parser|
          add_rule_options(parser)
          add_output_options(parser)
          add_todo_options(parser)
          parser.on("-h", "--help", "Show this") { @answer = parser.help + STATUSES }
          parser.on("-v", "--version", "Show the version") do
            @answer = "object_protocol #{VERSION}"
          end
        end
      end

      def add_rule_options(parser)
        LISTS.each do |list, text|
          parser.on("--#{list} A,B", text) { |names| add_rules(list, names) }
        end
        parser.on("-r", "--require FILE", "Load rules of your own") { |path| add_require(path) }
        parser.on("--exclude GLOB", "Leave out findings in these files; or RULE:GLOB") do |text|
          @exclusions << Exclusion.new(text, root)
        end
        parser.on("--exclude-under GLOB", "Leave out what runs under these files") do |text|
          add_excluded_caller(Glob.new(text.strip, root))
        end
        parser.on("--min-repeats N", "How many like queries are a repeat") do |text|
          @min_repeats = repeats_in(text)
        end
      end

      def add_todo_options(parser)
        parser.on("--update-todo", "Add the new findings to the todo file") { choose_todo(:update) }
        parser.on("--prune-todo", "Remove what this run did not meet") { choose_todo(:prune) }
        parser.on("--strict-todo", "Fail for an entry or a comment that excuses nothing") do
          @is_strict_about_todo = true
        end
      end

      def add_excluded_caller(glob)
        if glob.empty? || glob.to_s.start_with?("--")
          raise UsageError, "--exclude-under names no files. Write a folder or a glob, as in " \
                            "--exclude-under db/seeds."
        end

        @excluded_callers << glob
      end

      def add_require(typed)
        path = path_for(typed, "--require")
        is_bare = !File.file?(path) && File.file?("#{path}.rb")
        @requires << (is_bare ? "#{path}.rb" : path)
      end

      # A shell leaves the `~` alone in `--out=~/x`, and the options file has no shell.
      def path_for(typed, option)
        Paths.utf8(File.expand_path(typed.b, @folder.b))
      rescue ArgumentError => e
        raise UsageError, "#{option}: #{e.message}. Write the whole path."
      end

      def repeats_in(text)
        number = Integer(text, 10, exception: false)
        return number if number&.between?(1, 1_000_000)

        raise UsageError, "--min-repeats needs a whole number from 1 up, not #{text}."
      end

      def add_rules(list, names)
        if RuleList.pieces_of(names).empty?
          raise UsageError, "--#{list} names no rule. See object_protocol rules."
        end

        @lists[list].add(names)
      end

      def add_output_options(parser)
        formats = Formats::NAMES.join(", ")
        parser.on("-f", "--format FORMAT", "#{formats}; may be repeated") do |format|
          unless Formats::NAMES.include?(format)
            raise UsageError, "there is no format #{format}. Use one of #{formats}."
          end

          @outputs << Outputs::Output.new(format)
        end
        parser.on("-o", "--out FILE", "Write the last format to a file") do |path|
          @outputs << Outputs::Output.new("text") if @outputs.empty? || @outputs.last.path
          @outputs.last.path = path_for(path, "--out")
        end
        parser.on("--tests", "Count findings in test code too") { @counts_test_code = true }
        parser.on("--notes", "List the notes, which fail nothing") { @lists_notes = true }
      end

      def choose_todo(action)
        @todo_action = [*@todo_action, action].uniq
      end
    end
  end
end
