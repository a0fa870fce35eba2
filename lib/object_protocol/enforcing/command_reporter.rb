# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Sends everything to the command's journal. The command reports when all processes have ended.
    class CommandReporter
      # `variable` is the one in the environment by which the command reaches a process.
      def initialize(folder, variable)
        @folder = folder
        @variable = variable
        @owner = Originals.pid
        # A full disk still lets a file be removed, so that is how the command is told.
        @journal = JournalWriter.new("#{folder}/#{Findings::Journal::FILE}") do
          FileSystem.remove("#{folder}/#{Findings::Journal::PROOF_OF_WHOLENESS}")
        end
        @reader = Findings::Journal.new
        @latest = nil
        @rule_names = Hash.new { |known, some| known[some] = some.map(&:name).uniq }
      end

      def forked? = Originals.pid != @owner

      # The command reads the todo file for itself, so its own rules load no YAML into the tests.
      def needs_todo?(enforcement) = !enforcement.only_warn?

      def add_enforcement(enforcement)
        @journal.write(:rule, *enforcement.finding_fields.values_at(:rule, :title, :advice))
      end

      # The processes that a test starts are the test's own business.
      def process_started
        ENV.delete(@variable)
        FileSystem.create(mark)
        @journal.forget_counts
        @journal.write(:began, Originals.pid)
      end

      def process_finished
        @journal.flush_counts
        @journal.write(:ended, Originals.pid)
        FileSystem.remove(mark)
        ENV[@variable] = @folder
      end

      # `judge` is `nil` if there was nothing to judge.
      def add_test(test, judge)
        found = judge ? judge.found : Test::NONE
        exercised = test.exercised.empty? ? Test::NONE : @rule_names[test.exercised]
        @journal.add_test(test, names_of_lineup(test.lineup), exercised, found)
      end

      def add_late_finding(enforcement, finding, paths)
        @journal.add_finding(enforcement, finding, paths)
      end

      def add_gap(text) = @journal.write(:gap, text)

      def add_problem(text) = @journal.write(:problem, text)

      def add_remark(text) = @journal.write(:remark, text)

      # From the name of each rule that could run to a remark for if it never does, or to `nil`.
      def add_known_rules(rules) = @journal.write(:known, rules)

      def add_used_comments(places) = @journal.write(:comments, places)

      # `views` is `:rendered` or `:unrendered`.
      def add_action(views, action) = @journal.write(views, action)

      def add_defined_name(name) = @journal.write(:defined, name)

      def add_absent_name(*absent) = @journal.write(:absent, absent)

      def read_names = @reader.read(@journal.read_new)

      def conclude = nil

      def name_idle_rules(_enforcements) = nil

      def look_last(_expects_tests) = nil

      # The file that the command has put in RUBYOPT sees to those.
      def with_spawned_workers = yield

      private

      # Most tests have the very array that the last one had.
      def names_of_lineup(lineup)
        latest = @latest
        latest = @latest = [lineup, @rule_names[lineup]] unless latest&.first.equal?(lineup)
        latest.last
      end

      # By this file, `preload.rb` knows a process that a test has started.
      def mark = "#{@folder}/running-#{Originals.pid}"
    end
  end
end
