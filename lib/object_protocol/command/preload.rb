# frozen_string_literal: true

# `object_protocol check` has every Ruby process of the test command load this first. It waits for a
# test framework to begin a run, and only then loads the gem. So it activates no gem ahead of
# Bundler, and a process that runs no tests is left alone. It must parse on any Ruby.
folder = ENV.fetch("OBJECT_PROTOCOL_CHECK", nil)
if folder && RUBY_VERSION >= "2.5"
  # These are taken now, since the suite may put FakeFS in the place of `File`.
  file_class = File
  settings = Marshal.load(File.binread("#{folder}/settings")) # rubocop:disable Security/MarshalLoad
  name_of = Module.instance_method(:name)
  trace = nil

  # Returns the gem's watcher of this run, or `nil`.
  start = lambda do |framework, configuration|
    trace.disable
    begin
      # The suite may have a copy of the gem, and two would not do.
      $LOAD_PATH.concat(settings[:load_path] - $LOAD_PATH)
      require "object_protocol"
      require "object_protocol/adapters/watcher"
      watcher = ObjectProtocol.class_eval("Adapters::Watcher", __FILE__, __LINE__).new(settings)
      watcher.start(framework, configuration)
      watcher
    rescue ScriptError, StandardError => e
      text = "The tests ran on Ruby #{RUBY_VERSION}, where the gem could not start: #{e.message} " \
             "Use one version of object_protocol, installed for that Ruby."
      record = [Marshal.dump([:problem, text])].pack("m0")
      file_class.open("#{folder}/journal", "ab") { |file| file.write("\n#{record}.\n") }
      nil
    end
  end

  # A module that watches the run which this method makes.
  around = lambda do |framework, method|
    Module.new do
      define_method(method) do |*arguments, &block|
        watcher = start.call(framework, self)
        has_returned = false
        result = super(*arguments, &block)
        has_returned = true
        result
      ensure
        watcher&.finish(has_returned)
      end
    end
  end

  # Cucumber takes hooks only once it has loaded the steps.
  after_loading_steps = Module.new do
    define_method(:load_step_definitions) do |*arguments, &block|
      result = super(*arguments, &block)
      start.call(:cucumber, nil)
      result
    end
  end

  # Queue runners, such as knapsack_pro's, run RSpec's groups themselves inside `with_suite_hooks`.
  hooks = {
    "RSpec::Core::Configuration" => ->(klass) { klass.prepend(around[:rspec, :with_suite_hooks]) },
    "Minitest::Test" => ->(_) { Minitest.singleton_class.prepend(around[:minitest, :run]) },
    "Test::Unit::UI::TestRunnerMediator" => ->(klass) { klass.prepend(around[:test_unit, :run]) },
    "Cucumber::Runtime" => ->(klass) { klass.prepend(after_loading_steps) }
  }

  trace = TracePoint.new(:class) do |event|
    hooks.delete(name_of.bind(event.self).call)&.call(event.self)
  end
  trace.enable

  # Ruby loads the files of `-r` on its command line before this one.
  hooks.dup.each_key do |name|
    loaded = name.split("::").reduce(Object) do |scope, word|
      scope.const_get(word) if scope&.const_defined?(word, false) && !scope.autoload?(word)
    end
    hooks.delete(name).call(loaded) if loaded
  end
end
