# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # Runs a protocol's `when` and `described_as` blocks, for the extension.
    class Blocks
      attr_reader :cast

      def initialize(definition, cast)
        @expectations = definition.messages
        @cast = cast
      end

      # `message` is the extension's, or `nil` for a block that takes no message.
      def condition(id, message)
        block = @expectations[id].condition
        return block.call unless message

        # All the conditions that are asked about one message get the same object.
        message.sent_message ||= sent_message(message)
        block.call(message.sent_message)
      end

      # No verdict hangs on the wording, so a block that raises only spoils that.
      def description(id, message)
        expectation = @expectations[id]
        sent = sent_message(message)
        given = expectation.describer.call(sent)
        Definition::Description.from(given, sent.stack.native.size, expectation.location)
      rescue Mishap => e
        note = "Its described_as block raised #{Reflection.describe(e)}."
        Definition::Description.new(note:)
      end

      private

      def sent_message(message) = Watching::Details.new(message).to_sent_message(@cast)
    end
  end
end
