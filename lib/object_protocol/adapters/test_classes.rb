# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # What Minitest and test-unit share, in both of which a test is a method of a class.
    module TestClasses
      CURRENT_TEST = :object_protocol_test

      # `enforce_protocol`, for test classes.
      module Declaration
        # Checks the protocol against each test of this class and its subclasses.
        #
        # @param only_warn [Boolean] fail nothing, and print one report at the end
        # @yieldreturn [Hash{Symbol => Object}] the participants, in the test's context
        def enforce_protocol(protocol, only_warn: false, **unknown, &bindings)
          Enforcing::Enforcement.refuse_options(unknown)
          TestClasses.declared << [self, Enforcing::Enforcement.new(protocol, only_warn, bindings)]
          nil
        end
      end

      @declared = []
      @units = {}.compare_by_identity

      class << self
        # Pairs of a class and an enforcement.
        attr_reader :declared

        # The block describes the test, as an {Enforcing::Test}.
        def start(test, name, &describe)
          Thread.current.thread_variable_set(CURRENT_TEST, test)
          return unless Frameworks.enforcing?

          own = declared.filter_map { |klass, enforcement| enforcement if klass === test }
          unit = Enforcing::Unit.new(describe, id: [test.class.__id__, name])
          @units[test] = unit
          unit.start(Enforcing::Session.for_next_unit + own, test)
        end

        # Returns each breach or error that must fail the test.
        def finish(test)
          Thread.current.thread_variable_set(CURRENT_TEST, nil)
          unit = @units.delete(test)
          return [] unless unit

          unit.finish
          unit.failures
        end

        def describe(test, method_name)
          path, line = Reflection.method_of(test, method_name)&.source_location
          Enforcing::Test.new("#{test.class}##{method_name}",
                              path && rerun(path, line, method_name))
        end

        private

        def rerun(path, line, method_name)
          project = Enforcing::Session.project
          if defined?(::Rails::TestUnit) && File.exist?(File.join(project.root, "bin/rails"))
            return "bin/rails test #{project.quoted(path, ":#{line}")}"
          end

          "ruby -Ilib -Itest #{project.quoted(path)} -n " \
            "#{Enforcing::Project.quote(method_name.to_s)}"
        end
      end

      Frameworks.find_tests_with { Thread.current.thread_variable_get(CURRENT_TEST) }
    end
  end
end
