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

        @options.refuse_unknown_rules(Catalog.names) if @options.requires.empty?
        Catalog::RULES.each do |rule|
          puts "#{@options.on?(rule) ? "on " : "off"}  #{rule.name}"
          puts "     #{rule.finds}#{", if the tests load #{rule.needs}" if rule.needs}."
        end
        @options.requires.each { |path| puts "on   the rules in #{Text.clean(path)}" }
        $stdout.flush
        0
      end
    end
  end
end
