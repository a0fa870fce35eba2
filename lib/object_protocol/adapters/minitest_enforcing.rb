# frozen_string_literal: true

require_relative "test_classes"

class ObjectProtocol
  module Adapters
    # Holds enforced protocols against Minitest's tests, each with its `setup` and `teardown`.
    module MinitestEnforcing
      def self.install
        return if ::Minitest::Test.include?(self)

        ::Minitest::Test.include(self)
        ::Minitest::Test.prepend(TestClasses::AlwaysFinishing)
        ::Minitest.after_run { ObjectProtocol.finish_run }
      end

      # Minitest's one setting for colour is `--pride`.
      def self.colour? = defined?(::Minitest::PrideIO) && ::Minitest::PrideIO.pride?

      def before_setup
        super
        TestClasses.start(self, name)
      end

      # A failure is added, not raised: raising would skip what other libraries do after this.
      def after_teardown
        TestClasses.finish(self).each do |found|
          if Exception === found
            failures << ::Minitest::UnexpectedError.new(found)
          else
            failures << ::Minitest::Assertion.new(found.report(MinitestEnforcing.colour?))
            failures.last.set_backtrace(found.backtrace)
          end
        end
        super
      end
    end
  end
end
