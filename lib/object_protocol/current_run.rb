# frozen_string_literal: true

class ObjectProtocol
  # Makes the one {Enforcing::Run} of this process, with the collaborators that fit how the process
  # was started.
  module CurrentRun
    # `object_protocol check` sets this to the folder that has its settings.
    VARIABLE = "OBJECT_PROTOCOL_CHECK"

    @run = nil
    @folder = ENV.fetch(VARIABLE, nil)

    class << self
      # The class that chooses the rules of a run under the command. The command's settings name the
      # file that sets it, so the library need not know the bug finder.
      attr_writer :chooser

      # Whether anything has been enforced, or the command is watching.
      def wanted? = !@run.nil?

      # `settings` are the command's.
      def get(settings = nil)
        @run || (@run = Quiet.run { build(settings || commands_settings) })
      end

      private

      def build(settings)
        return for_command(settings) if settings

        Enforcing.load_reports
        Project.current = Project.here
        Enforcing::Run.new(project: Project.current, reporter: Enforcing::SuiteReporter.new)
      end

      def for_command(settings)
        require_relative settings[:chooser]
        Project.current = Project.new(settings[:root])
        reporter = Enforcing::CommandReporter.new(settings[:folder], VARIABLE)
        Enforcing::Run.new(project: Project.current, reporter:, rules: @chooser.new(settings))
      end

      def commands_settings
        bytes = @folder && FileSystem.read("#{@folder}/settings")
        Marshal.load(bytes) if bytes # rubocop:disable Security/MarshalLoad -- the command wrote it
      end
    end
  end
end
