# frozen_string_literal: true

class ObjectProtocol
  module Reporting
    # Shows an expectation or a message on one line, in the notation of a failure's listing.
    class Lines
      # The lines of one expectation or group, with nothing cut that a person could have written.
      def self.listing(expectation)
        lines = new(nil, 10_000)
        lines.outline([expectation]).map { |depth, node| ("  " * depth) + lines.expectation(node) }
      end

      # `width` bounds the values, each on its own.
      def initialize(cast, width)
        @cast = cast
        @inspector = Inspector.new(width, cast)
      end

      # Every expectation and group with its depth, in the order written.
      def outline(expectations, depth = 0, found = [])
        expectations.each do |node|
          found << [depth, node]
          outline((Definition::Group === node ? node : node.body)&.expectations || [], depth + 1, found)
        end
        found
      end

      def expectation(node)
        return node.heading if Definition::Group === node

        line = +"#{stand_in(node.sender)}.#{node.form}(#{node.message ? value(node.message) : "any_message"})"
        line << ".to(#{stand_in(node.receiver)})" if node.receiver&.name
        line << constraints(node) << (node.body ? ".during" : "")
      end

      def message(sent)
        line = "#{who(sent.sender)}.sent(#{value(sent.name)}).to(#{who(sent.receiver)})"
        sent.arguments.empty? ? line : "#{line}.with(#{value(sent.arguments)})"
      end

      # A participant's name, or an outsider's class.
      def who(object)
        name = @cast&.name_of(object)
        return Text.clip(name.to_s, 60) if name
        return value(object) if Module === object

        NilClass === object ? "#<native code>" : "#<#{Text.clip(Watching::Reflection.class_name_of(object), 100)}>"
      end

      def value(object) = @inspector.call(object)

      private

      def stand_in(stand_in) = Text.clean(stand_in)

      def constraints(node)
        outcome = node.outcome
        [
          (".with(#{arguments(node.argument_list)})" if node.argument_list),
          (".with_block" if node.block?),
          (".#{outcome.ending}(#{outcome.values.map { |part| value(part) }.join(", ")})" if outcome),
          node.count&.to_source
        ].join
      end

      def arguments(list) = value(list.values)
    end
  end
end
