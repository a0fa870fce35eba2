# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # What one expectation asks of a message, as the extension reads it.
    class Pattern
      # The block is given each term that might be a variable. It returns the variable's number, or
      # `nil`.
      # Without a block there are none.
      def initialize(expectation, &number_of)
        @expectation = expectation
        @number_of = number_of
      end

      def to_h
        node = @expectation
        sender = node.sending_party
        fields = with_parties(sender.name, node.receiver.name, node.names)
        fields[:on_behalf] = OnBehalfOf === node.sender
        fields[:upper_bound] = node.upper_bound?
        fields[:negative] = node.negative?
        if node.kind
          fields[:forms] = node.forms.map { |form| Pattern.new(form).to_h }
          fields[:described_after] = 0
        end
        return fields unless @number_of

        fields.merge(sender_variable: @number_of[sender],
                     receiver_variable: @number_of[node.receiver])
      end

      # For anything that has {Constraints}, given the names of who sends what to whom.
      def with_parties(sender, receiver, names)
        node = @expectation
        fields = { sender:, receiver:, names:, arguments:, block: node.block, outcome: }
        fields.update(condition) if node.condition
        fields[:described_after] = node.count&.max || 0 if node.describer
        fields
      end

      private

      def condition
        { conditional: true, condition_takes_message: @expectation.condition.parameters.any?,
          giving: }
      end

      def arguments
        list = @expectation.argument_list
        return unless list

        fields = expected(list.patterns)
        fields[:rest] = list.rest
        fields[:keywords] = list.keywords?
        fields
      end

      def giving
        expected(@expectation.giving) unless NilClass === @expectation.giving
      end

      def outcome
        outcome = @expectation.outcome
        return unless outcome

        fields = expected(outcome.values)
        fields.update(value: outcome.pattern(fields[:value]), raising: outcome.ending == :raising)
      end

      def expected(value)
        return { value: } unless @number_of

        fields = {}
        fields.update(value: with_variables(value, fields, false))
      end

      def with_variables(value, fields, within_matcher)
        Matchers.map(value, within_matcher) do |part, searched|
          number = Term === part && @number_of[part]
          next part unless number

          pattern = part
          if Variable === part && !part.participant?
            pattern = with_variables(part.pattern, fields, searched)
          end
          fields[:searches] ||= searched
          pattern = pattern.pattern if Variable === pattern
          variable = Native::Variable.new(number, pattern)
          fields[:variables] = [*fields[:variables], variable]
          variable
        end
      end
    end
  end
end
