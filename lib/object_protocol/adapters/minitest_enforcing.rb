# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # Holds enforced protocols against Minitest's tests, each with its `setup` and `teardown`.
    module MinitestEnforcing
      CURRENT_TEST = :object_protocol_test
      # From each class to its own enforcements, and from each running test to its runs.
      DECLARED = {}.compare_by_identity
      RUNS = {}.compare_by_identity

      # `enforce_protocol`, for test classes.
      module Declaration
        # Checks the protocol against each test of this class and its subclasses.
        #
        # @param only_warn [Boolean] fail nothing, and print one summary at the end
        # @yieldreturn [Hash{Symbol => Object}] the participants, in the test's context
        def enforce_protocol(protocol, only_warn: false, &bindings)
          (DECLARED[self] ||= []) << Enforcing::Enforcement.new(protocol, only_warn, bindings)
          nil
        end
      end

      def before_setup
        super
        Thread.current.thread_variable_set(CURRENT_TEST, self)
        # Only parallel tests run off the main thread.
        thread = (Thread.current unless Thread.current == Thread.main)
        runs = RUNS[self] = []
        DECLARED.each { |klass, all| all.each { |one| runs << [one, one.start(self, thread)] } if klass === self }
      end

      # A failure is added, not raised: raising would skip what other libraries do after this.
      def after_teardown
        Thread.current.thread_variable_set(CURRENT_TEST, nil)
        Enforcing::Enforcement.finish(RUNS.delete(self) || [], "#{self.class}##{name}").each do |found|
          next failures << ::Minitest::UnexpectedError.new(found) if Exception === found

          failures << ::Minitest::Assertion.new(found.report(MinitestAssertions.colour?))
          failures.last.set_backtrace(found.backtrace)
        end
        super
      end
    end
  end
end
