# frozen_string_literal: true

# `object_protocol check` has every Ruby process of the test command load a copy of this first. It
# waits for a test framework to begin a run, and only then loads the gem. So it activates no gem
# ahead of Bundler, and a process that runs no tests is left alone. It must parse on any Ruby.
variable = "OBJECT_PROTOCOL_CHECK"
folder = File.dirname(__FILE__)
# It is taken now, since the suite may put FakeFS in the place of `File`.
file_class = File

# A process has this file for as long as it is running tests.
mark_of = ->(pid) { "#{folder}/running-#{pid}" }

parent_of = lambda do |pid|
  has_proc = File.exist?("/proc/#{pid}/stat")
  text = has_proc ? File.binread("/proc/#{pid}/stat").rpartition(")").last : `ps -o ppid= -p #{pid}`
  text[/\d+/].to_i
rescue SystemCallError
  0
end

# What a test starts is that test's own business. The variable is hidden from it, but Bundler and
# others keep a copy of the environment, and may hand that on.
started_by_a_test = lambda do
  next false if Dir.glob("running-*", base: folder).empty?

  pid = Process.ppid
  pid = parent_of.call(pid) until pid <= 1 || File.exist?(mark_of.call(pid))
  pid > 1
end

if RUBY_VERSION < "2.5"
  ENV.delete(variable)
elsif $PROGRAM_NAME.end_with?("test/unit/process-worker.rb") && File.exist?(mark_of[Process.ppid])
  ENV[variable] = folder
elsif ENV.key?(variable) && started_by_a_test.call
  ENV.delete(variable)
end

if ENV.key?(variable)
  settings = Marshal.load(File.binread("#{folder}/settings")) # rubocop:disable Security/MarshalLoad
  name_of = Module.instance_method(:name)
  trace = nil

  # Gives the block the gem's watcher, and returns that, or `nil`.
  start = lambda do |&block|
    trace.disable
    # Starting would have a small heap collected several times over. A user's files may load much.
    has_paused = settings[:requires].empty? && !GC.disable
    # The suite may have a copy of the gem, and two would not do.
    $LOAD_PATH.concat(settings[:load_path] - $LOAD_PATH)
    require "object_protocol"
    require "object_protocol/adapters/watcher"
    watcher = ObjectProtocol.class_eval("Adapters::Watcher", __FILE__, __LINE__).new(settings)
    block.call(watcher)
    watcher
  rescue ScriptError, StandardError => e
    text = "The tests ran on Ruby #{RUBY_VERSION}, where the gem could not start: #{e.message} " \
           "Use one version of object_protocol, installed for that Ruby."
    record = [Marshal.dump([:problem, text])].pack("m0")
    file_class.open("#{folder}/journal", "ab") { |file| file.write("\n#{record}.\n") }
    nil
  ensure
    GC.enable if has_paused
  end

  watchers = {}.compare_by_identity
  begin_run = lambda do |framework, runner|
    watchers[runner] = start.call { |watcher| watcher.start(framework, runner) }
  end

  # A module that finishes the run which this method makes, and unless `framework` is `nil`
  # begins it too.
  around = lambda do |framework, method|
    Module.new do
      define_method(method) do |*arguments, &block|
        begin_run.call(framework, self) if framework
        watcher = watchers[self]
        has_returned = false
        result = super(*arguments, &block)
        has_returned = true
        result
      ensure
        (watcher || watchers[self])&.finish(has_returned)
      end
    end
  end

  # Cucumber takes hooks only once it has loaded the steps.
  after_loading_steps = Module.new do
    define_method(:load_step_definitions) do |*arguments, &block|
      result = super(*arguments, &block)
      begin_run.call(:cucumber, self)
      result
    end
  end

  # A worker of test-unit's `--parallel=process` makes a result for each test that it is handed.
  worker = nil
  in_a_worker = Module.new do
    define_method(:initialize) do |*arguments|
      worker ||= start.call { |watcher| watcher.start_worker(:test_unit) }
      super(*arguments)
    end
  end

  # Queue runners, such as knapsack_pro's, run RSpec's groups themselves inside `with_suite_hooks`.
  hooks = {
    "RSpec::Core::Configuration" => ->(klass) { klass.prepend(around[:rspec, :with_suite_hooks]) },
    "Minitest::Test" => ->(_) { Minitest.singleton_class.prepend(around[:minitest, :run]) },
    "Test::Unit::UI::TestRunnerMediator" => ->(klass) { klass.prepend(around[:test_unit, :run]) },
    "Test::Unit::ProcessTestResult" => ->(klass) { klass.prepend(in_a_worker) },
    "Cucumber::Runtime" => ->(klass) { klass.prepend(after_loading_steps, around[nil, :run!]) }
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
