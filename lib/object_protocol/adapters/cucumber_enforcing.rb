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

      @is_installed = @finishes_in_hook = false
      @test = nil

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
            After { CucumberEnforcing.finish }
          end
          @is_installed = true
        end

        def installed? = @is_installed

        def begin_run(_runtime) = nil

        def stopped_early? = ::Cucumber.wants_to_quit ? true : false

        def run(scenario, world, steps)
          return steps.call unless CurrentRun.wanted?

          @finishes_in_hook = make_last(scenario.test_steps)
          begin
            @test = Scenario.new(scenario, world)
            ObjectProtocol.start_test(@test)
            steps.call
          ensure
            failures = take_failures
          end
          # Its `After` hook was not the last, or it has no steps, and so no such hook.
          fail_with(failures) unless failures.empty?
        end

        # It raises in an `After` hook, since some formatters miss what an `Around` hook raises.
        def finish
          return unless @finishes_in_hook

          failures = take_failures
          fail_with(failures) unless failures.empty?
        end

        private

        # `After` hooks run in reverse, so any that were defined before ours would come after it.
        # Says whether ours is now the last. Before version 4, Cucumber shows only a copy.
        def make_last(steps)
          position = steps.rindex { |step| __FILE__.end_with?(step.location.file) }
          return true if position == steps.size - 1
          return false if position.nil? || steps.frozen? || ::Cucumber::VERSION.to_i < 4

          steps.push(steps.delete_at(position))
          true
        end

        def take_failures
          test = @test
          @test = nil
          test ? CurrentRun.get.finish_with_inner_tests(test) : Enforcing::Test::NONE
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
