# frozen_string_literal: true

class ObjectProtocol
  module Documenting
    # The words on a diagram's arrows and frames, before they are escaped.
    class Label
      def initialize(width)
        @width = width
        @code = Printing::Code.new(width)
      end

      def of_message(node)
        ending = " #{of_outcome(node.outcome)}" if node.outcome && node.negative?
        condition = " when#{clip(Printing::Lambdas.as_block(node.condition))}" if node.condition
        giving = " gives #{clip(@code.call(node.giving))}" unless NilClass === node.giving
        "#{call(node)}#{ending}#{condition}#{giving}#{parties(node)}"
      end

      def of_outcome(outcome)
        return "returns" unless outcome

        values = outcome.values.map { |value| @code.call(value) }
        "#{outcome.ending == :raising ? "raises" : "returns"} #{values.join(", ")}"
      end

      def of_clause(clause)
        count = " (#{clause.count.to_words})" if clause.count&.to_argument
        case clause.form
        when :for_each then "for each #{clip(clause.variable.subject.to_s)}#{count}"
        when :during_each then "during each #{names(clause.call)}#{count}"
        when :whenever then "whenever #{names(clause.call)}#{count}#{ending_of(clause)}"
        else "outside any #{call(clause.call)} from #{clip(clause.call.sender.to_s)} to " \
             "#{clip(clause.call.receiver.to_s)}"
        end
      end

      private

      def ending_of(clause)
        return ", up to #{call(clause.up_to)}" if clause.up_to
        return ", before the process exits" if clause.before_exit

        ", before #{clip(clause.before_dropping.to_s)} is dropped" if clause.before_dropping
      end

      def block_of(node) = { true => " { ... }", false => " without a block" }[node.block]

      def names(node)
        return clip(node.kind.inspect.sub(/\A.*?::\w+\./, "")) if node.kind

        node.names ? clip(node.names.map { |name| Text.clean(name) }.join(" or ")) : "any message"
      end

      def call(node)
        list = node.argument_list
        arguments = "(#{clip(@code.arguments(list.values, list.keywords?))})" if list
        "#{names(node)}#{arguments}#{block_of(node)}"
      end

      # An arrow's ends show only which participants they are.
      def parties(node)
        special = { "from" => node.sender, "to" => node.receiver }.reject do |_, party|
          Definition::StandIn === party
        end
        special.map { |side, party| ", #{side} #{clip(party.to_s)}" }.join
      end

      def clip(text) = Text.clip(text, @width)
    end
  end
end
