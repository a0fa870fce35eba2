# frozen_string_literal: true

require_relative "test_classes"

class ObjectProtocol
  module Adapters
    # Holds enforced protocols against Minitest's tests, each with its `setup` and `teardown`.
    #
    # Its two hooks are the innermost, so that what other libraries do in theirs, such as Rails'
    # transaction, lies around the test.
    module MinitestEnforcing
      # The same hooks as the outermost of a test class, for when another lacks its `super`.
      module Fallback
        def before_setup
          super
          TestClasses.start(self, name)
        end

        def after_teardown
          super
        ensure
          MinitestEnforcing.finish(self)
        end
      end

      # Gives each test class the {Fallback} before its first test.
      module Preparing
        def run(...)
          MinitestEnforcing.prepare(self.class)
          super
        end
      end

      # Minitest rescues an Interrupt around the method that runs all the suites, and ends as if
      # nothing had happened. Rails' `--fail-fast` raises one too.
      module Interruptible
        %i[__run run_all_suites].each do |name|
          next unless ::Minitest.respond_to?(name)

          define_method(name) do |*arguments|
            super(*arguments)
          rescue Interrupt
            MinitestEnforcing.note_interrupt
            raise
          end
        end
      end

      @prepared = {}.compare_by_identity
      @was_interrupted = false

      class << self
        def install
          return if installed?

          ::Minitest::Test.include(self)
          ::Minitest::Test.prepend(TestClasses::AlwaysFinishing, Preparing)
        end

        def installed? = ::Minitest::Test.include?(self)

        def begin_run(_runner)
          @was_interrupted = false
          ::Minitest.singleton_class.prepend(Interruptible)
        end

        def note_interrupt = @was_interrupted = true

        def stopped_early? = @was_interrupted

        def prepare(test_class)
          return if @prepared.key?(test_class)

          test_class.prepend(Fallback) if overrides_hooks?(test_class)
          @prepared[test_class] = true
        end

        # A failure is added, not raised: raising would skip what other libraries do after this.
        def finish(test)
          found = TestClasses.finish(test) { test.failures.empty? }
          return if found.empty?

          # Minitest goes by a test's first failure, and a skip is one.
          position = test.skipped? ? 0 : -1
          test.failures.insert(position, *found.map { |one| failure_for(one) })
        end

        # Minitest's one setting for colour is `--pride`.
        def colour? = defined?(::Minitest::PrideIO) && ::Minitest::PrideIO.pride?

        private

        def overrides_hooks?(test_class)
          %i[before_setup after_teardown].any? { test_class.instance_method(_1).owner != self }
        end

        def failure_for(found)
          return ::Minitest::UnexpectedError.new(found) if Exception === found

          failure = ::Minitest::Assertion.new(found.report(colour?))
          failure.set_backtrace(found.backtrace)
          failure
        end
      end

      def before_setup
        super
        TestClasses.start(self, name)
      end

      def after_teardown
        MinitestEnforcing.finish(self)
        super
      end
    end
  end
end
