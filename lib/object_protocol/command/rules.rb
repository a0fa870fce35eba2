# frozen_string_literal: true

class ObjectProtocol
  module Command
    # `object_protocol rules`
    class Rules
      def initialize(options)
        @options = options
      end

      def run
        if @options.operands.any?
          raise UsageError, "rules takes only options. Remove #{@options.operands.first}."
        end

        Command.load_library
        Enforcing::Run.may_be_idle = true
        files = @options.requires.filter_map { |path| load_file(path) }
        rules = Enforcing::Rules.all
        @options.refuse_unknown_rules(rules.map(&:name)) if files.empty?
        rules.each { |rule| show(rule) }
        files.each { |line| puts line }
        $stdout.flush
        0
      end

      private

      def show(rule)
        needs = ", if the tests load #{rule.needs.join(" and ")}" if rule.needs.any?
        puts "#{@options.on?(rule) ? "on " : "off"}  #{rule.name}"
        puts "     #{Text.clean(rule.finds).delete_suffix(".")}#{needs}."
      end

      # Returns a line for the list, unless the file's rules all have their own.
      def load_file(path)
        real_path = File.realpath(path)
        require real_path
        return if Enforcing::Rules.all.any? { |rule| rule.from?(real_path) }
        return "on   the rules in #{Text.clean(path)}" if Declarations.any_in?(real_path)

        "off  #{Text.clean(path)}, which declares no rule and enforces nothing"
      rescue ArgumentError, DefinitionError, SyntaxError => e
        raise UsageError, "#{path} could not be loaded: #{e.message}"
      rescue ScriptError, StandardError => e
        "on   the rules in #{Text.clean(path)}, which loads only with the tests: " \
        "#{Reflection.describe(e)}"
      end
    end
  end
end
