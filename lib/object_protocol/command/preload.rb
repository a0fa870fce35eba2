# frozen_string_literal: true

# `object_protocol check` has every Ruby process of the test command load this first. It waits for a
# test framework to begin a run, and only then loads the gem. So it activates no gem ahead of
# Bundler, and a process that runs no tests is left alone. It must parse on any Ruby.
if ENV["OBJECT_PROTOCOL_CHECK"] && RUBY_VERSION >= "2.5"
  folder = ENV["OBJECT_PROTOCOL_CHECK"]
  name_of = Module.instance_method(:name)
  trace = nil

  start = lambda do |framework|
    trace.disable
    settings = Marshal.load(File.binread("#{folder}/settings")) # rubocop:disable Security/MarshalLoad
    begin
      # The suite may have a copy of the gem, and two would not do.
      $LOAD_PATH.concat(settings[:load_path] - $LOAD_PATH)
      require "object_protocol"
      require "object_protocol/command/watcher"
      ObjectProtocol.class_eval("Watcher", __FILE__, __LINE__).start(framework, settings)
    rescue ScriptError, StandardError => e
      text = "The tests ran on Ruby #{RUBY_VERSION}, where the gem could not start: #{e.message} " \
             "Use one version of object_protocol, installed for that Ruby."
      record = Marshal.dump([:problem, text])
      File.open(settings[:journal], "ab") do |file|
        file.write([record.bytesize].pack("N") + record)
      end
    end
  end

  # A module that starts the gem before the method runs, or after it.
  hook = lambda do |framework, method, is_after = false|
    Module.new do
      define_method(method) do |*arguments, &block|
        start.call(framework) unless is_after
        result = super(*arguments, &block)
        start.call(framework) if is_after
        result
      end
    end
  end

  hooks = {
    "RSpec::Core::Runner" => ->(runner) { runner.prepend(hook.call(:rspec, :run_specs)) },
    "Minitest::Test" => ->(_) { Minitest.singleton_class.prepend(hook.call(:minitest, :run)) },
    "Test::Unit::UI::TestRunnerMediator" => lambda { |klass|
      klass.prepend(hook.call(:test_unit, :run))
    },
    "Cucumber::Runtime" => lambda do |runtime|
      runtime.prepend(hook.call(:cucumber, :load_step_definitions, true))
    end
  }

  trace = TracePoint.new(:class) do |event|
    install = hooks.delete(name_of.bind(event.self).call)
    install&.call(event.self)
  end
  trace.enable
end
