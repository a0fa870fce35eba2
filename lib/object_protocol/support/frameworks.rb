# frozen_string_literal: true

class ObjectProtocol
  # What the test frameworks tell the rest of the gem. Each adapter fills in its part as it loads.
  module Frameworks
    @test_finders = []

    class << self
      # An object with a framework's matchers, for protocols defined outside an example.
      attr_accessor :matchers

      # The block gives the test that this thread is running, or `nil`.
      def find_tests_with(&finder) = @test_finders << finder

      # A number for the running test, or `nil` outside any.
      def current_test
        @test_finders.filter_map(&:call).first&.__id__
      end
    end
  end
end
