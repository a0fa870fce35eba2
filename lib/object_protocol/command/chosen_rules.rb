# frozen_string_literal: true

require_relative "../rules/reliances"

class ObjectProtocol
  # The rules that the command has chosen, in a process that runs tests.
  class ChosenRules
    def initialize(settings)
      @waiting = settings[:rules]
      @files = settings[:requires].dup
    end

    # For the start of a run.
    def load(run)
      enforce_ready(run)
      load_file(run, @files.shift) until @files.empty?
      # A run asks for no doubts in a forked worker, or if the suite has silenced them.
      at_exit { Reliances.verify_all }
    end

    # A test may be the first to load a rule's framework.
    def enforce_ready(run)
      ready, @waiting = @waiting.partition { |rule| ready?(rule[:needs]) }
      ready.each { |rule| enforce(run, **rule) }
    end

    private

    def ready?(name)
      return true unless name

      constant = Watching::Selectors.constant(name)
      constant.track
      constant.was_defined? || constant.awaits_loading?
    end

    def enforce(run, name:, family:, options:, **)
      require_relative "../#{family.downcase}"
      protocol = ObjectProtocol.const_get(family, false).public_send(name, **options)
      run.only_reporting { ObjectProtocol.enforce(protocol) }
    rescue Error => e
      run.note_problem("#{name} could not start: #{e.message}")
    end

    def load_file(run, path)
      run.only_reporting { require path }
    rescue ScriptError, StandardError => e
      run.note_problem("#{path} could not be loaded: #{Reflection.describe(e)}. Mend it, or " \
                       "leave out --require.")
    end
  end

  CurrentRun.chooser = ChosenRules

  private_constant :ChosenRules
end
