# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # For a run without the command. There a finding fails its test, and this deals with the rest:
    # those that only warn, and those that are known only later. Forked workers write them to a
    # journal, from which the first process makes a {Summary}.
    class SuiteReporter
      def initialize
        @owner = Native.pid
        @journal = nil
        @reader = Findings::Journal.new
        @is_past_first_exit_hook = false
        at_exit do
          @is_past_first_exit_hook = true
          report_what_is_left
        end
      end

      def forked? = Native.pid != @owner

      def needs_todo?(_enforcement) = true

      # The journal must be open before any worker is forked.
      def add_enforcement(enforcement)
        return if @journal || !enforcement.needs_journal?

        @journal = JournalWriter.new(nil) do |reason|
          Vetting::Policy.warn_once("findings could not be stored: #{reason}. Make room in the " \
                                    "temporary folder.")
          @has_lost_findings = true
        end
      end

      def process_started = @journal&.forget_counts

      def process_finished = @journal&.flush_counts

      # `judge` is `nil` if there was nothing to judge.
      def add_test(running, judge)
        names = running.lineup.warning_names
        return if names.empty?

        found = judge ? judge.found.select { |one, _| one.only_warn? } : Test::NONE
        exercised = judge ? judge.exercised.map(&:name) & names : Test::NONE
        @journal.add_test(running, names, exercised, found)
      end

      def add_late_finding(enforcement, finding, paths)
        @has_lost_findings = false
        @journal.add_finding(enforcement, finding, paths)
        Summary.fail_with([finding]) if @has_lost_findings && !enforcement.only_warn? && !paths
      end

      # The framework's own status says that a run was cut short.
      def add_gap(_text) = nil

      def add_problem(text) = Vetting::Policy.warn_once(text)

      def add_defined_name(name) = @journal&.write(:defined, name)

      def defined_names = read.defined_names

      def conclude
        Summary.new(read).deliver unless forked?
      end

      # A file may yet be removed by an `at_exit`, so it is looked for in our last hook.
      def exiting
        Frameworks.at_last_exit { report_what_is_left } if @is_past_first_exit_hook
      end

      private

      def read = @journal ? @reader.read(@journal.read_new) : @reader

      def report_what_is_left
        return if forked?

        Native.quietly do
          read.look_on_disk { |path| Native.exists?(path) }
          conclude
        end
      end
    end
  end
end
