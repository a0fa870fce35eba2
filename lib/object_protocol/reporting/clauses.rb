# frozen_string_literal: true

class ObjectProtocol
  module Reporting
    # The part of an explanation that says for which value or call a protocol failed.
    class Clauses
      def initialize(check, diagnosis, rows)
        @log = check.log
        @variables = check.definition.variables
        @diagnosis = diagnosis
        @rows = rows
      end

      def lines = @diagnosis.steps.flat_map { |step| step_lines(step) } + variable_lines

      # Those for the calls alone.
      def calls
        steps = @diagnosis.steps.select { |step| step.message && step.clause.call }
        steps.flat_map { |step| step_lines(step) }
      end

      private

      def step_lines(step)
        return @rows.expectation("rule", step.clause) unless step.message

        sent = @log.details(step.message)
        others = "#{Text.count(step.others, "other #{step.clause.call ? "call" : "value"}")} " \
                 "broke it too"
        label = step.clause.form == :whenever ? "after" : "during"
        subject = if step.clause.call
                    @rows.message(label, sent)
                  else
                    value_lines(step.clause.variable, step.value, sent)
                  end
        [*subject, *(@rows.row("", others) if step.others.positive?)]
      end

      def value_lines(variable, value, sent)
        [@rows.remark("#{variable} is #{@rows.value(value)}", "value"),
         *@rows.message("set by", sent)]
      end

      def variable_lines
        return [] unless @diagnosis.set_by

        value = @diagnosis.set_values.find { |offer| offer[:variable] == @diagnosis.variable }
          .fetch(:value)
        value_lines(@variables[@diagnosis.variable], value, @log.details(@diagnosis.set_by))
      end
    end
  end
end
