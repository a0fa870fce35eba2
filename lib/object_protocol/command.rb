# frozen_string_literal: true

require_relative "version"
require_relative "enforcing/findings"
require_relative "support/glob"
require_relative "support/project_root"
%w[
  rule_list option_words options formats outputs test_command scratch_folder check report
].each { |name| require_relative "command/#{name}" }

class ObjectProtocol
  # The `object_protocol` command. It runs in a process of its own, and loads the rest of the gem
  # only to list or to describe rules.
  module Command
    # The command was called wrongly. The message names the fix.
    class UsageError < Error; end

    autoload :Exclusion, "#{__dir__}/command/exclusion"
    autoload :IdleComments, "#{__dir__}/command/idle_comments"
    autoload :ResultsFile, "#{__dir__}/command/results_file"
    autoload :Rules, "#{__dir__}/command/rules"

    READY_MADE = Dir.glob("*.rb", base: "#{__dir__}/rules").map do
      _1.delete_suffix(".rb")
    end.sort.freeze

    NEW_FINDINGS = 1
    NOT_CHECKED = 2
    TESTS_FAILED = 3

    class << self
      # Returns the exit status.
      def run(arguments)
        options = Options.new(arguments)
        return show(options.answer) if options.answer

        class_for(options.verb).new(options).run
      rescue Error => e
        give_up(e.message)
      rescue Interrupt, Errno::EPIPE
        NOT_CHECKED
      rescue SystemCallError, IOError => e
        give_up("#{e.message.sub(/ @ \w+/, "")}. Check that there is room on the disk, and that " \
                "the output can be written.")
      rescue StandardError, ScriptError, SystemStackError, NoMemoryError => e
        # Left to Ruby, the status would be 1, which stands for a new finding.
        give_up("stopped by an error of its own, #{e.class}: #{Text.clip(e.message, 300)} " \
                "(#{Text.clean(e.backtrace&.first)}). Please report this as a bug.")
      end

      # Not `warn`, which `ruby -W0` silences.
      def say(text)
        $stderr.write("object_protocol: #{Text.clean(text)}\n")
      rescue SystemCallError, IOError
        nil
      end

      def load_library = require_relative("../object_protocol")

      # The folder of the project that the command is run in.
      def root
        ProjectRoot.of(Paths.utf8(File.realpath(Dir.pwd))) { |path| File.exist?(path) }
      end

      private

      def class_for(verb)
        case verb
        when "check" then Check
        when "report" then Report
        else Rules
        end
      end

      def give_up(text)
        say(text)
        NOT_CHECKED
      end

      def show(text)
        puts text
        $stdout.flush
        0
      end
    end
  end

  private_constant :Command
end
