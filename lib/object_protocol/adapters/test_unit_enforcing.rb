# frozen_string_literal: true

require_relative "test_classes"

class ObjectProtocol
  module Adapters
    # Holds enforced protocols against test-unit's tests, each with its `setup` and `teardown`.
    module TestUnitEnforcing
      # `--parallel=process` runs the tests in new processes, whose exit status nobody reads.
      module Spawning
        def run_all_tests(...)
          return super unless CurrentRun.wanted?

          CurrentRun.get.with_spawned_workers { super }
        end
      end

      @is_installed = false
      @expected = @finished = 0

      class << self
        def install
          return if @is_installed

          @is_installed = true
          ::Test::Unit::TestCase.setup(before: :prepend) { TestUnitEnforcing.start(self) }
          ::Test::Unit::TestCase.teardown(after: :append) { TestUnitEnforcing.finish(self) }
          ::Test::Unit::TestCase.prepend(TestClasses::AlwaysFinishing)
          spawner = Selectors.constant("Test::Unit::TestSuiteProcessRunner").object
          spawner&.singleton_class&.prepend(Spawning)
        end

        def installed? = @is_installed

        # `mediator` is the object that runs the suite.
        def begin_run(mediator)
          @finished = 0
          mediator.add_listener(mediator.class::RESET) { |count| @expected = count }
          mediator.add_listener(::Test::Unit::TestCase::FINISHED) { @finished += 1 }
        end

        def stopped_early? = @finished < @expected

        def start(test) = TestClasses.start(test, test.method_name, test.name)

        def finish(test)
          found = TestClasses.finish(test) { test.passed? && !test.interrupted? }
          errors, failures = found.partition { |one| Exception === one }
          failures.each { |one| test.add_failure(one.report(false), one.backtrace) }
          raise errors.first unless errors.empty?
        end
      end
    end
  end
end
