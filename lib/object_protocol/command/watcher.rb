# frozen_string_literal: true

class ObjectProtocol
  # The command's part in a process that runs tests. `preload.rb` starts it when a run begins.
  module Watcher
    VARIABLE = "OBJECT_PROTOCOL_CHECK"

    @settings = nil

    class << self
      def start(framework, settings)
        is_first = @settings.nil?
        @settings = settings
        Enforcing::Session.report_to(settings[:journal], settings[:root]) if is_first
        install(framework)
        return unless is_first

        # The processes that a test starts are the test's own business.
        folder = ENV.delete(VARIABLE)
        Enforcing::Session.before_finishing { ENV[VARIABLE] = folder }
        @waiting = settings[:rules].dup
        Enforcing::Session.before_each_unit { enforce_rules }
        enforce_rules
        settings[:requires].each { |path| load_rules(path) }
      end

      private

      def install(framework)
        require_relative "../adapters/#{framework}_enforcing"
        ObjectProtocol.__send__(:private_constant, :Adapters)
        case framework
        when :minitest then Adapters::MinitestEnforcing.install
        when :test_unit then Adapters::TestUnitEnforcing.install
        when :cucumber then Adapters::CucumberEnforcing.install
        when :rspec
          require_relative "../adapters/rspec_context_hooks"
          Adapters::RSpecEnforcing.install(::RSpec.configuration)
          Adapters::RSpecContextHooks.install(::RSpec.configuration)
        end
      end

      # A test may be the first to load a rule's framework.
      def enforce_rules
        return if @waiting.empty?

        ready, @waiting = @waiting.partition do |rule|
          !rule[:needs] || Object.const_defined?(rule[:needs])
        end
        ready.each { |rule| enforce_rule(rule[:family], rule[:name]) }
      end

      def enforce_rule(family, name)
        require_relative "../#{family.downcase}"
        protocol = ObjectProtocol.const_get(family, false).public_send(name)
        Enforcing::Session.only_reporting { ObjectProtocol.enforce(protocol) }
      rescue Error => e
        Enforcing::Session.write(:problem, "#{name} could not start: #{e.message}")
      end

      def load_rules(path)
        Enforcing::Session.only_reporting { require path }
      rescue ScriptError, StandardError => e
        Enforcing::Session.write(:problem, "#{path} could not be loaded: " \
                                           "#{Reflection.describe(e)}. Mend it, or leave out " \
                                           "--require.")
      end
    end
  end

  private_constant :Watcher
end
