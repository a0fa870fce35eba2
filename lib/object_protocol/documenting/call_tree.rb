# frozen_string_literal: true

class ObjectProtocol
  module Documenting
    # Nests messages under the calls that they were sent from.
    class CallTree
      # One message, or several that a loop has merged. `shape` is equal for those that can be
      # merged.
      Call = Struct.new(:shape, :sender, :receiver, :samples, :children)

      # Deeper calls are listed in order, inside the deepest that is kept.
      DEEPEST = 24

      def initialize(messages, cast)
        @messages = messages
        @shapes = Hash.new { |known, shape| known[shape] = known.size }
        @names = Hash.new { |known, object| known[object] = cast.name_of(object) }
          .compare_by_identity
        @deepest = [DEEPEST, Limits::CURRENT.nesting / 4].min
      end

      def roots = calls(0, @messages.size, 0)

      private

      def calls(index, stop, depth)
        found = []
        while index < stop
          last = depth < @deepest ? end_of_call(index, stop) : index + 1
          found << call(@messages[index], calls(index + 1, last, depth + 1))
          index = last
        end
        found
      end

      # A call that another thread or fiber cuts into cannot be a `during`, so it gets no children.
      def end_of_call(index, stop)
        outer = @messages[index]
        last = index + 1
        while last < stop && (inner = @messages[last]).id < outer.returned_before
          if inner.thread != outer.thread || inner.returned_before > outer.returned_before
            return index + 1
          end

          last += 1
        end
        last
      end

      def call(message, children)
        sender = @names[message.sender]
        receiver = @names[message.receiver]
        shape = @shapes[[sender, receiver, message.name, *children.map(&:shape)]]
        Call.new(shape, sender, receiver, [message], children)
      end
    end
  end
end
