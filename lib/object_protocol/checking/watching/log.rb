# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # The messages of one execution. They stay in the extension until they are asked for.
    class Log
      attr_reader :cast, :native

      # `copied` has the positions of the participants that are saved records, and of which the
      # block had other copies.
      def initialize(cast, native, copied = [])
        @cast = cast
        @native = native
        @copied = copied
      end

      # One to which nothing has been sent.
      def self.empty(cast) = new(cast, Sessions.of_messages(cast).recording)

      def live? = native.live?

      def copied_names = cast.names.values_at(*@copied)

      # The participants of which a report will lack messages.
      def narrowed_names = cast.names.values_at(*native.narrowed)

      # Whether calls of the participant's private or protected method are in it.
      def watches_non_public?(name, method)
        native.watches_non_public?(cast.names.index(name), method)
      end

      # Each has a participant's name, a message that a subclass of it got, the number of the line
      # that this would have broken or `nil`, and that subclass.
      def bypasses = native.bypasses.map { |position, *rest| [cast.names[position], *rest] }

      def verify_whole
        return unless native.overflowed?

        Mistake.raise(LimitError, "the block sent more than #{native.message_limit} messages. " \
                                  "Watch less of it, or raise ObjectProtocol.limits.messages.")
      end

      # Of the messages that pass the tests, which `select` in the extension lists.
      def ids(to: nil, involving: nil, **tests)
        native.ids(tests.merge(to: cast.names.index(to), involving: cast.names.index(involving)))
      end

      def details(id) = Details.of(native, id) { |value| revive(value) }

      # The value, with each object that the log let go of back in its place if it is still alive.
      def revive(value)
        return value unless native.enforced?

        Quiet.run do
          Matchers.map(value) do |part, _|
            WeakReference === part ? part.remains.fetch(0, part) : part
          end
        end
      end
    end
  end
end
