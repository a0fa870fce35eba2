# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # Holds enforced protocols against Cucumber's scenarios, each with its `Before` and `After`
    # hooks.
    module CucumberEnforcing
      # What fails a scenario that has broken a protocol.
      class Broken < Error; end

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
          main.__send__(:Around) { |scenario, steps| CucumberEnforcing.run(scenario, self, steps) }
          @is_installed = true
        end

        def run(scenario, world, steps)
          return steps.call unless Frameworks.enforcing?

          unit = Enforcing::Unit.new(-> { test_of(scenario) }, id: scenario.location.to_s)
          unit.around(Enforcing::Session.for_next_unit, world) { steps.call }
          fail_with(unit.failures) unless unit.failures.empty?
        end

        private

        def test_of(scenario)
          location = scenario.location
          place = Enforcing::Session.project.quoted(location.file, ":#{location.line}")
          Enforcing::Test.new("#{scenario.name} (#{place})", "cucumber #{place}")
        end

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
