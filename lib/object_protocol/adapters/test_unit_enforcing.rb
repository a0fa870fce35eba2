# frozen_string_literal: true

require_relative "test_classes"

class ObjectProtocol
  module Adapters
    # Holds enforced protocols against test-unit's tests, each with its `setup` and `teardown`.
    module TestUnitEnforcing
      @is_installed = false

      class << self
        def install
          return if @is_installed

          @is_installed = true
          ::Test::Unit::TestCase.setup(before: :prepend) { TestUnitEnforcing.start(self) }
          ::Test::Unit::TestCase.teardown(after: :append) { TestUnitEnforcing.finish(self) }
          ::Test::Unit::TestCase.prepend(TestClasses::AlwaysFinishing)
          ::Test::Unit.at_exit { ObjectProtocol.finish_run }
        end

        def start(test) = TestClasses.start(test, test.method_name, test.name)

        def finish(test)
          errors, failures = TestClasses.finish(test).partition { |found| Exception === found }
          failures.each { |one| test.add_failure(one.report(false), one.backtrace) }
          raise errors.first unless errors.empty?
        end
      end
    end
  end
end
