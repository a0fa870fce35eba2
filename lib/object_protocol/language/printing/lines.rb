# frozen_string_literal: true

class ObjectProtocol
  module Printing
    # Shows an expectation, a group, a clause or a message on one line.
    class Lines
      # The extension has this for a sender that it did not look for.
      UNKNOWN_SENDER = :"unknown sender"

      # Every node with its depth, in the order written.
      def self.outline(nodes, depth = 0, found = [])
        nodes.each do |node|
          found << [depth, node]
          outline(node.members || [], depth + 1, found)
        end
        found
      end

      # As in `Order.find` and `Order#save`.
      def self.method_label(receiver, name)
        owner = Reflection.name_of(receiver) if Module === receiver
        Text.clean(owner ? "#{owner}.#{name}" : "#{Reflection.class_name_of(receiver)}##{name}")
      end

      # `width` bounds the values, each on its own.
      def initialize(cast, width)
        @cast = cast
        @inspector = Code.new(width, cast)
      end

      def expectation(node)
        return heading(node) unless node.message?

        line = +"#{party(node.sender)}.#{node.form}(#{names(node)})"
        line << ".to(#{party(node.receiver)})" if node.receiver&.name
        line << constraints(node) << (node.members ? ".during" : "")
      end

      def names(node)
        return node.kind.inspect if node.kind

        node.names ? node.names.map { |name| value(name) }.join(", ") : "any_message"
      end

      def message(sent)
        line = "#{who(sent.sender)}.sent(#{value(sent.name)}).to(#{who(sent.receiver)})"
        return line if sent.arguments.empty? || unkept?(sent)

        "#{line}.with(#{arguments(sent.arguments, sent.keywords)})"
      end

      # A participant's name, or an outsider's class.
      def who(object)
        name = @cast&.name_of(object)
        return Text.clip(name.to_s, 60) if name
        return value(object) if Module === object
        return "anyone" if Reflection.same?(object, UNKNOWN_SENDER)

        if NilClass === object
          "#<native code>"
        else
          "#<#{Text.clip(Reflection.class_name_of(object), 100)}>"
        end
      end

      def value(object) = @inspector.call(object)

      private

      # A protocol that words its own findings keeps no arguments.
      def unkept?(sent)
        sent.respond_to?(:arguments_kept) && !sent.arguments_kept && sent.arguments.all?(NilClass)
      end

      def heading(node)
        subject = expectation(node.call) if node.call
        subject = value(node.variable.subject) if node.variable
        count = node.count&.to_argument unless node.form == :optionally
        up_to = "up_to: #{expectation(node.up_to)}" if node.up_to
        dropping = "before_dropping: #{value(node.before_dropping)}" if node.before_dropping
        exiting = "before_exit: #{value(node.before_exit)}" if node.before_exit
        in_tests = "in_tests: false" if node.followed && !node.in_tests?
        parts = [subject, count, up_to, dropping, exiting, in_tests].compact
        parts.empty? ? node.form.to_s : "#{node.form}(#{parts.join(", ")})"
      end

      def party(term) = value(term)

      def constraints(node)
        list = node.argument_list
        outcome = node.outcome
        outcomes = outcome&.values&.map { |part| value(part) }
        [
          (".with(#{arguments(list.values, list.keywords?)})" if list),
          (".with_block" if node.block?),
          (".without_block" if node.block == false),
          (".#{outcome.ending}(#{outcomes.join(", ")})" if outcome),
          (condition(node) if node.condition),
          node.count&.to_source,
          (".reported_as(#{value(node.wording)})" if node.wording),
          (".described_as#{Lambdas.as_block(node.describer, nil)}" if node.describer)
        ].join
      end

      def condition(node)
        giving = "giving: #{value(node.giving)}" unless NilClass === node.giving
        ".when#{Lambdas.as_block(node.condition, giving)}"
      end

      def arguments(values, keywords) = @inspector.arguments(values, keywords)
    end
  end
end
