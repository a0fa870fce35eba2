# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # For a run without the command. There a finding fails its test, and this deals with the rest:
    # those that only warn, and those that are known only later. Workers write them to a journal,
    # from which the first process makes a {Summary}.
    class SuiteReporter
      # Gives the path of the journal to workers that are spawned, and not forked.
      VARIABLE = "OBJECT_PROTOCOL_JOURNAL"
      NOTHING_WATCHED = "a protocol was enforced, but no test was watched, so nothing was " \
                        "checked. Enforce it before the tests of RSpec, Minitest, test-unit or " \
                        "Cucumber begin, or put the code in ObjectProtocol.unit."

      # It stands among the names of the exercised rules once a framework has run a test. A program
      # that runs units by hand is given their findings, and is told nothing of idle rules.
      A_SUITE = :suite

      # The journal must be open before any worker is forked.
      def initialize
        path = ENV.delete(VARIABLE)
        @owner = (Originals.pid unless path)
        @reader = Findings::Journal.new
        @warning_names = Hash.new do |known, lineup|
          known[lineup] = lineup.select(&:only_warn?).map(&:name).uniq
        end
        @has_tests = @has_lost_findings = false
        @exercised = {}
        @journal = JournalWriter.new(path) { |reason| note_loss(reason) }
      end

      def forked? = Originals.pid != @owner

      def needs_todo?(_enforcement) = true

      def add_enforcement(_enforcement) = nil

      def process_started
        @has_tests = true
        @journal.forget_counts
        @journal.write(:began, Originals.pid) if forked?
      end

      def process_finished = @journal.flush_counts

      # `judge` is `nil` if there was nothing to judge.
      def add_test(test, judge)
        add_unreported(judge) if judge && test.abandoned? && test.fails_the_run?
        note_all_exercised(test, judge)
        names = @warning_names[test.lineup]
        return if names.empty?

        found = judge ? judge.found.select { |one, _| one.only_warn? } : Test::NONE
        @journal.add_test(test, names, test.exercised.map(&:name) & names, found)
      end

      def add_late_finding(enforcement, finding, paths)
        @has_lost_findings = false
        @journal.add_finding(enforcement, finding, paths)
        Summary.fail_with([finding]) if @has_lost_findings && !enforcement.only_warn? && !paths
      end

      # The framework's own status says that a run was cut short.
      def add_gap(_text) = nil

      def add_problem(text) = Vetting::Policy.warn_once(text)

      def add_remark(text) = Vetting::Policy.warn_once(text)

      def add_used_comments(_places) = nil

      def add_defined_name(name) = @journal.write(:defined, name)

      def add_absent_name(*absent) = @journal.write(:absent, absent)

      def read_names = read

      def conclude
        Summary.new(read).deliver unless forked?
      end

      # Only those of `ObjectProtocol.rule`. Any other protocol passes in silence.
      def name_idle_rules(enforcements)
        return if forked? || Vetting::Policy.choice == :nothing

        exercised = read.exercised_names | @exercised.keys
        return unless exercised.include?(A_SUITE)

        idle = enforcements.select { |one| one.definition.origin }.map(&:name).uniq - exercised
        add_remark(Findings::Results.remark_on_idle(idle)) if idle.any?
      end

      # For when every `at_exit` hook has run, since any of them may remove a file.
      def look_last(expects_tests)
        read.look_on_disk { |path| FileSystem.exist?(path) }
        add_problem(NOTHING_WATCHED) if expects_tests && !@has_tests
      end

      def with_spawned_workers
        require "tempfile"
        file = Quiet.run { Tempfile.create("object_protocol") }
        ENV[VARIABLE] = file.path
        yield
      ensure
        ENV.delete(VARIABLE)
        take_and_remove(file) if file
      end

      private

      def note_all_exercised(test, judge)
        note_exercised(A_SUITE) unless test.returns_findings?
        test.exercised.each { |enforcement| note_exercised(enforcement.name) }
        judge&.found&.each { |enforcement, _| note_exercised(enforcement.name) }
      end

      def read = take(@journal.read_new)

      def note_exercised(name)
        @journal.write(:exercised, name) if forked? && !@exercised.key?(name)
        @exercised[name] = true
      end

      def take(records)
        @has_tests ||= !records.empty?
        @reader.read(records)
      end

      def take_and_remove(file)
        take(FileSystem.read(file.path) || "")
        file.close
        FileSystem.remove(file.path)
      end

      def add_unreported(judge)
        judge.found.each do |enforcement, finding|
          add_late_finding(enforcement, finding, nil) unless enforcement.only_warn?
        end
      end

      def note_loss(reason)
        Vetting::Policy.warn_once("findings could not be stored: #{reason}. Make room in the " \
                                  "temporary folder.")
        @has_lost_findings = true
      end
    end
  end
end
