# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # Holds enforced protocols against Cucumber's scenarios, each with its `Before` and `After`
    # hooks.
    module CucumberEnforcing
      # What fails a scenario that has broken a protocol.
      class Broken < Error; end

      # One scenario.
      class Scenario < Enforcing::Test
        attr_reader :source_location

        def initialize(scenario, world)
          super(scenario.name, nil, world)
          @source_location = [scenario.location.file, scenario.location.line]
        end

        def name = "#{super} (#{address})"

        def rerun = "cucumber #{address}"

        def retries?(earlier) = Scenario === earlier && earlier.source_location == source_location

        private

        def address = Project.current.quoted(source_location.first, ":#{source_location.last}")
      end

      @is_installed = false

      class << self
        # Cucumber gives its hooks to the object at the top level.
        def install
          return if @is_installed

          main = TOPLEVEL_BINDING.receiver
          unless main.respond_to?(:Around, true)
            Mistake.raise(Error, "Cucumber is not running. Require object_protocol/cucumber in " \
                                 "features/support/env.rb.")
          end
          main.instance_exec do
            Around { |scenario, steps| CucumberEnforcing.run(scenario, self, steps) }
          end
          @is_installed = true
        end

        def run(scenario, world, steps)
          return steps.call unless CurrentRun.wanted?

          test = Scenario.new(scenario, world)
          begin
            ObjectProtocol.start_test(test)
            steps.call
          ensure
            ObjectProtocol.finish_test while test.running?
          end
          failures = test.take_failures
          fail_with(failures) unless failures.empty?
        end

        private

        def fail_with(failures)
          reports = failures.map { |one| Exception === one ? one.message : one.report(false) }
          error = Broken.new(reports.join("\n\n"))
          error.set_backtrace(failures.first.backtrace)
          raise error
        end
      end
    end
  end
end
