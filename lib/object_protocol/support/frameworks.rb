# frozen_string_literal: true

class ObjectProtocol
  # What the test frameworks tell the rest of the gem. Each adapter fills in its part as it loads.
  module Frameworks
    @test_finders = []
    @run_ender = nil

    class << self
      # An object with a framework's matchers, for protocols defined outside an example.
      attr_accessor :matchers

      # The block gives the test that this thread is running, or `nil`.
      def find_tests_with(&finder) = @test_finders << finder

      # What ends the run, once anything has been enforced or the command is watching.
      attr_writer :run_ender

      def enforcing? = !@run_ender.nil?

      def end_run = @run_ender&.call

      # The class of RSpec's `instance_double` and `instance_spy`, if it is loaded.
      def class_of_doubles
        ::RSpec::Mocks::InstanceVerifyingDouble if defined?(::RSpec::Mocks::InstanceVerifyingDouble)
      end

      # RSpec has no way to ask a double what it stands for.
      def double_of?(double, mod)
        reference = Reflection.call(double, :instance_variable_get, :@doubled_module)
        return false unless reference
        return reference.description == Reflection.name_of(mod) unless reference.defined?

        Native.below([reference.target], [mod]).any?
      end

      # Whether RSpec's `stub_const` or `hide_const` has replaced the constant for this example.
      def stubbed_constant?(name)
        defined?(::RSpec::Mocks::Constant) && ::RSpec::Mocks::Constant.original(name).mutated?
      end

      # A number for the running test, or `nil` outside any.
      def current_test
        @test_finders.filter_map(&:call).first&.__id__
      end
    end
  end
end
