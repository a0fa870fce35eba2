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
      # Whether anything has been enforced, or the command is watching.
      def wanted? = !@run.nil?

      # `settings` are the command's.
      def get(settings = nil)
        @run || (@run = Native.quietly { build(settings || commands_settings) })
      end

      private

      def build(settings)
        return for_command(settings) if settings

        Project.current = Project.here
        Enforcing::Run.new(project: Project.current, reporter: Enforcing::SuiteReporter.new)
      end

      def for_command(settings)
        require_relative "command/chosen_rules"
        Project.current = Project.new(settings[:root])
        reporter = Enforcing::CommandReporter.new(settings[:folder], VARIABLE)
        Enforcing::Run.new(project: Project.current, reporter:, rules: ChosenRules.new(settings))
      end

      def commands_settings
        bytes = @folder && Native.read_file("#{@folder}/settings")
        Marshal.load(bytes) if bytes # rubocop:disable Security/MarshalLoad -- the command wrote it
      end
    end
  end
end
