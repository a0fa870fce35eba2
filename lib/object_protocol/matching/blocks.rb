# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # Runs a protocol's `when` and `described_as` blocks, for the extension.
    # `fields` are those of {Watching::Details}.
    class Blocks
      attr_reader :cast

      def initialize(definition, cast)
        @expectations = definition.messages
        @cast = cast
      end

      # `fields` is `nil` for a block that takes no message.
      def condition(id, fields)
        block = @expectations[id].condition
        return block.call unless fields

        # All the conditions that are asked about one message get the same fields.
        block.call(fields[:sent_message] ||= sent_message(fields))
      end

      # No verdict hangs on the wording, so a block that raises only spoils that.
      def description(id, fields)
        expectation = @expectations[id]
        sent = sent_message(fields)
        given = expectation.describer.call(sent)
        Definition::Description.from(given, sent.stack.frames.size, expectation.location)
      rescue Mishap => e
        note = "Its described_as block raised #{Reflection.describe(e)}."
        Definition::Description.new(note:)
      end

      private

      def sent_message(fields) = Watching::Details.new(fields).to_sent_message(@cast)
    end
  end
end
