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

      # `message` is the extension's, or `nil` for a block that takes no message. If the
      # expectation names a kind, `form` may be the position of the form whose block is meant.
      def condition(id, message, form)
        expectation = @expectations[id]
        block = form ? expectation.forms[form].condition : expectation.condition
        return block.call unless message

        # The conditions that are asked about one message share an object, and so its readers' work.
        unless message.sent_message.instance_of?(class_for(expectation))
          message.sent_message = sent_message(message, expectation)
        end
        block.call(message.sent_message)
      end

      def description(id, message, form)
        expectation = @expectations[id]
        sent = sent_message(message, expectation)
        describers = [*(expectation.forms[form] if form), expectation].map(&:describer)
        parts = describers.map { |describer| describer ? describer.call(sent) : {} }
        parts.unshift(plain_words(expectation.kind, sent)) if form
        Definition::Description.from(parts, sent.stack.native.size, expectation.location)
      rescue Mishap => e
        Definition::Description.of_error(e)
      end

      private

      def class_for(expectation) = expectation.kind&.message_class || SentMessage

      def sent_message(message, expectation)
        Watching::Details.new(message).to_sent_message(@cast, class_for(expectation))
      end

      # For a form that has no `described_as`.
      def plain_words(kind, sent)
        method = Printing::Lines.method_label(sent.receiver, sent.name)
        { message: kind.name, subject: method, summary: "#{kind.name.tr("_", " ")}: #{method}" }
      end
    end
  end
end
