# frozen_string_literal: true

require_relative "rule_list"
require_relative "unrendered_views"

class ObjectProtocol
  module Command
    # Enforces the rules that the command has chosen, in a process that runs tests.
    class ChosenRules
      def initialize(settings)
        @settings = settings
        @files = settings[:requires].dup
        @choice = RuleList::Choice.new(*settings.values_at(:only, :except, :also))
        @waiting = nil
      end

      # For the start of a run. A file may add to the kinds of a ready-made rule, so those go first.
      def load(run)
        return if @waiting

        globs = @settings[:excluded_callers].map { |text| Glob.new(text, @settings[:root]) }
        Enforcing::FindingMaker.excluded_callers = globs
        @files.each { |path| load_file(run, path) }
        rules = Quiet.run { Enforcing::Rules.all }
        @waiting = rules.select { |rule| chosen?(rule, run) }
        run.reporter.add_known_rules(rules.to_h { |rule| [rule.name, remark_if_never_ready(rule)] })
        enforce_ready(run)
        UnrenderedViews.watch(run.reporter)
      end

      # A test may be the first to load a rule's framework.
      def enforce_ready(run)
        ready, @waiting = @waiting.partition { |rule| ready?(rule) }
        ready.each { |rule| enforce(run, rule) }
      end

      private

      # A rule that only the suite has declared is the suite's to enforce, unless it is asked for.
      def chosen?(rule, run)
        return false if run.enforcements.any? { |one| one.reporting? && one.name == rule.name }

        is_ours = Enforcing::Rules.ready_made?(rule) || @files.any? { |path| rule.from?(path) }
        @choice.keeps?(rule.name) && (@choice.asked_for?(rule.name) || (is_ours && rule.default?))
      end

      def remark_if_never_ready(rule)
        return if Enforcing::Rules.ready_made?(rule) || !@waiting.include?(rule) || ready?(rule)

        name = rule.needs.find { |one| !loaded?(one) }
        near = Selectors.name_near(name)
        "The rule #{rule.name} did not run, since the tests never loaded #{name}. " \
          "#{near ? "Did you mean needs: #{near.inspect}?" : "Check its needs:, or remove that."}"
      end

      def ready?(rule) = @choice.asked_for?(rule.name) || rule.needs.all? { |name| loaded?(name) }

      def loaded?(name)
        constant = Selectors.constant(name)
        constant.track
        constant.was_defined? || constant.awaits_loading?
      end

      def enforce(run, rule)
        options = { min_repeats: @settings[:min_repeats] }.compact.slice(*rule.option_names)
        run.only_reporting { ObjectProtocol.enforce(rule.name, **options) }
      rescue ScriptError, StandardError => e
        run.note_problem("#{rule.name} could not start: #{reason_for(e, rule.location&.path)}")
      end

      def load_file(run, path)
        run.only_reporting { require path }
        return if Declarations.any_in?(path)

        run.note_remark("#{Project.current.source_of(path).path} declares no rule and enforces " \
                        "nothing. Write ObjectProtocol.rule in it, or call ObjectProtocol.enforce.")
      rescue ScriptError, StandardError => e
        run.note_problem("#{path} could not be loaded: #{reason_for(e, path)}. Mend it, or leave " \
                         "out --require.")
      end

      # An error of ours names its line. Any other is given the line of this file that it came by.
      def reason_for(error, path)
        return error.message if Error === error
        return error.message if ArgumentError === error && error.message.match?(/:\d+\)\z/)

        frame = error.backtrace_locations&.find { |one| one.path == path }
        "#{Reflection.describe(error)}#{" (#{path}:#{frame.lineno})" if frame}"
      end
    end

    CurrentRun.chooser = ChosenRules
  end

  private_constant :Command
end
