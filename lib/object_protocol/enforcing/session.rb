# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # What the whole run shares: the enforcements, the todo file, and the journal of findings.
    module Session
      LONGEST_LINE = 300

      @all = []
      @everywhere = []
      @project = Project.new(File.realpath(Dir.pwd))
      @owner = Process.pid
      @journal = @todo = @pid = @before_each_unit = @before_finishing = nil
      @is_commanded = @only_reporting = false
      @lines = {}
      @doubters = []

      class << self
        # Every enforcement, and those that are for the whole process.
        attr_reader :all, :everywhere, :project

        # Blocks that give more doubts when the run ends.
        attr_reader :doubters

        # The command reads the journal and reports, in place of this process.
        def report_to(journal, root)
          @journal = Findings::Journal.at(journal)
          @project = Project.new(root)
          @is_commanded = true
          Frameworks.run_ender = method(:finish)
        end

        def commanded? = @is_commanded

        # No protocol that the block enforces will fail a test.
        def only_reporting
          @only_reporting = true
          yield
        ensure
          @only_reporting = false
        end

        def only_reporting? = @only_reporting

        # The journal must be open before any worker is forked.
        def register(enforcement)
          @journal ||= Native.quietly { Findings::Journal.unnamed } if enforcement.needs_journal?
          Frameworks.run_ender = method(:finish)
          all << enforcement
        end

        def write(kind, content) = Native.quietly { @journal&.write(kind, content) }

        def before_each_unit(&block) = @before_each_unit = block

        def before_finishing(&block) = @before_finishing = block

        # The enforcements of the next unit.
        def for_next_unit
          @before_each_unit&.call
          everywhere
        end

        # A forked worker may not reach its framework's hook for the end of the run.
        def note_process
          return if @pid == Process.pid

          pid = @pid = Process.pid
          write(:began, pid) if commanded?
          at_exit { finish if Process.pid == pid }
        end

        def todo = @todo ||= Findings::Todo.read(project.root)

        def line_of(file, number)
          return unless file && number.positive?

          @lines.fetch([file, number]) do |key|
            line = File.foreach(file, mode: "rb").lazy.drop(number - 1).first
            @lines[key] = line && Text.clip(line.strip, LONGEST_LINE)
          end
        rescue SystemCallError, IOError
          nil
        end

        # Ends the run for this process. It may be called again, and then repeats nothing.
        def finish
          @before_finishing&.call
          has_run = @pid == Process.pid
          @pid = nil
          if has_run
            all.each { |enforcement| write_late_findings(enforcement) }
            required_constants.each { |one, _| write(:defined, one.name) if one.was_defined? }
            write(:ended, Process.pid) if commanded?
          end
          summarize if Process.pid == @owner
          may_raise = !all.all?(&:only_warn?)
          Vetting::Policy.apply(may_raise:) { Native.quietly { doubts(has_run) } }
        end

        private

        def write_late_findings(enforcement)
          enforcement.late_findings.each do |finding|
            is_listed = !commanded? && Native.quietly { todo.covers?(finding) }
            write(:finding, finding.with(todo: is_listed).to_h)
          end
        rescue Error => e
          write(:finding, Finding.without_verdict(e.message, **enforcement.description).to_h)
        end

        def summarize
          return if @journal.nil? || commanded?

          Native.quietly { Summary.new(@journal.read, all).deliver }
        end

        def required_constants
          all.flat_map { |one| one.lease.constants.product([one.definition.location]) }
        end

        def doubts(has_run)
          found = has_run ? all.flat_map { |one| one.lease.doubts_of_whole_run } : []
          return found unless Process.pid == @owner

          found + absent_names + doubters.shift(doubters.size).flat_map(&:call)
        end

        def absent_names
          required_constants.filter_map do |constant, location|
            next if constant.was_defined? || constant.awaits_loading?
            next if @journal.defined_names.include?(constant.name)

            Vetting::Doubt.of_absent(constant.name, location)
          end
        end
      end
    end
  end
end
