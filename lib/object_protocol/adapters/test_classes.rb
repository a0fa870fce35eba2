# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # What Minitest and test-unit share, in both of which a test is a method of a class.
    module TestClasses
      CURRENT_TEST = :object_protocol_test
      NO_FAILURES = [].freeze

      autoload :MethodTest, "#{__dir__}/method_test"

      # `enforce_protocol`, for test classes.
      module Declaration
        # Checks the protocol against each test of this class and its subclasses.
        #
        # @param only_warn [Boolean] fail nothing, and print one report at the end
        # @yieldreturn [Hash{Symbol => Object}] the participants, in the test's context
        def enforce_protocol(protocol, only_warn: false, **options, &bindings)
          enforcement = CurrentRun.get.enforce(protocol, only_warn, bindings, options)
          TestClasses.declare(self, enforcement)
          nil
        end
      end

      # Another library's hook may raise, and so keep the test from reaching ours.
      module AlwaysFinishing
        def run(...)
          super
        ensure
          TestClasses.finish(self) { false }
        end
      end

      @declared = []
      @by_class = {}.compare_by_identity
      @tests = {}.compare_by_identity

      class << self
        def declare(test_class, enforcement)
          @declared << [test_class, enforcement]
          @by_class = {}.compare_by_identity
        end

        # The enforcements of the class and of its superclasses.
        def declared_for(test_class)
          @by_class[test_class] ||= @declared.filter_map do |klass, enforcement|
            enforcement if test_class <= klass
          end.freeze
        end

        # `name` tells the instance from its class's others that run the same method.
        def start(instance, method_name, name = method_name)
          Originals.thread.thread_variable_set(CURRENT_TEST, instance)
          return if !CurrentRun.wanted? || @tests.key?(instance)
          return if Frameworks.hooked_unasked && CurrentRun.get.inside_own_test?

          test = @tests[instance] = MethodTest.new(instance, method_name, name)
          ObjectProtocol.start_test(test)
        end

        # Returns each {Enforcing::Failure} or error that must fail the test. The block says whether
        # the test has passed so far.
        def finish(instance)
          test = @tests.delete(instance)
          failures = test ? CurrentRun.get.finish_with_inner_tests(test) : NO_FAILURES
          Vetting::Policy.end_test { failures.empty? && yield }
          failures
        rescue FalsePositiveError => e
          [e]
        ensure
          Originals.thread.thread_variable_set(CURRENT_TEST, nil)
        end
      end

      Frameworks.find_tests_with { Originals.thread.thread_variable_get(CURRENT_TEST) }
    end
  end
end
