# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # Hooks into the test frameworks that are loaded, for a suite that has required no adapter.
    module Hooking
      # The class by which each framework is known to have been loaded.
      CLASSES = {
        "Minitest::Test" => :minitest, "Test::Unit::TestCase" => :test_unit
      }.freeze

      @trace = nil

      class << self
        def install
          found = CLASSES.select { |name, _| loaded?(name) }.values
          found << :rspec if loaded?("RSpec::Core::Configuration")
          found << :cucumber if cucumber_running?
          found.each { |framework| hook_into(framework) }
          wait_for_a_framework if found.empty?
        end

        # Returns the module that has the framework's hooks.
        def adapter_for(framework)
          require_relative "#{framework}_enforcing"
          case framework
          when :rspec then RSpecEnforcing
          when :minitest then MinitestEnforcing
          when :test_unit then TestUnitEnforcing
          when :cucumber then CucumberEnforcing
          end
        end

        private

        def loaded?(name) = !Selectors.constant(name).object.nil?

        # Cucumber takes hooks only while it is running.
        def cucumber_running?
          loaded?("Cucumber::Runtime") &&
            caller_locations.any? { |frame| frame.path&.end_with?("/cucumber/runtime.rb") }
        end

        def hook_into(framework)
          adapter = adapter_for(framework)
          return if adapter.installed?

          adapter.install
          Frameworks.hooked_unasked = true
        end

        # A helper file may enforce its protocols before it requires Minitest or test-unit.
        def wait_for_a_framework
          return if @trace

          @trace = Originals.trace(:end) do |event|
            framework = CLASSES[Reflection.any_name_of(event.self)]
            next unless framework && event.self.method_defined?(:run, false)

            @trace.disable
            hook_into(framework)
          end
          @trace.enable(target_thread: nil)
        end
      end
    end
  end

  private_constant :Adapters
end
