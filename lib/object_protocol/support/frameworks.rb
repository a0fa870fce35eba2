# frozen_string_literal: true

class ObjectProtocol
  # What the test frameworks tell the rest of the gem. Each adapter fills in its part as it loads.
  module Frameworks
    @test_finders = []
    @hooked_unasked = false

    class << self
      # An object with a framework's matchers, for protocols defined outside an example.
      attr_accessor :matchers

      # Whether the gem has hooked into a framework for which the suite has required no adapter.
      attr_accessor :hooked_unasked

      # The block gives the test that this thread is running, or `nil`.
      def find_tests_with(&finder) = @test_finders << finder

      # The class of RSpec's `instance_double` and `instance_spy`, if it is loaded.
      def class_of_doubles
        ::RSpec::Mocks::InstanceVerifyingDouble if defined?(::RSpec::Mocks::InstanceVerifyingDouble)
      end

      # RSpec has no way to ask a double what it stands for.
      def double_of?(double, mod)
        reference = Reflection.call(double, :instance_variable_get, :@doubled_module)
        return false unless reference
        return reference.description == Reflection.name_of(mod) unless reference.defined?

        Reflection.below([reference.target], [mod]).any?
      end

      def double?(object)
        defined?(::RSpec::Mocks::TestDouble) ? ::RSpec::Mocks::TestDouble === object : false
      end

      # The same, but Mocha's count too.
      def any_librarys_double?(object)
        return true if defined?(::RSpec::Mocks::TestDouble) && ::RSpec::Mocks::TestDouble === object

        defined?(::Mocha::Mock) ? ::Mocha::Mock === object : false
      end

      # The names that a verifying double could be allowed. For any other there are none.
      def methods_doubled_by(double)
        reference = Reflection.variable_of(double, :@doubled_module)
        return [] unless reference&.defined?

        target = reference.target
        class_of_doubles === double ? target.public_instance_methods : target.public_methods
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
