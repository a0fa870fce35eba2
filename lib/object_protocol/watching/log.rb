# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # All that the extension knows of one message. `ending` is `:returning`, `:raising` or `nil`.
    Details = Struct.new(
      :sender, :receiver, :name, :arguments, :ending, :outcome, :path, :line, :thread, :id, :returned_before,
      :keywords, :block, :housekeeping, :arguments_kept
    )

    # The messages of one execution. They stay in the extension until they are asked for.
    class Log
      attr_reader :cast, :native

      def initialize(cast, live: false)
        @cast = cast
        @limit = ObjectProtocol.limits.messages
        @native = Native::Recording.new(cast.parts, live, @limit, ObjectProtocol.limits.copied_bytes)
      end

      # Runs the block and returns its value. A native check is told of each message as it is sent.
      def watch(block, check = nil, scope = cast.scope)
        result = native.watch(check, scope, block)
        return result unless native.overflowed?

        Mistake.raise(LimitError, "the block sent more than #{@limit} messages. " \
                                  "Watch less of it, or raise ObjectProtocol.limits.messages.")
      end

      # Of the messages that participants sent.
      def ids = native.ids(false)

      def all_ids = native.ids(true)

      def details(id) = Details.new(*native.message(id))

      def sent_message(id)
        found = details(id)
        message = SentMessage.new(sender: found.sender, receiver: found.receiver, name: found.name)
        message.__send__(:recorded, found, cast)
      end
    end
  end
end
