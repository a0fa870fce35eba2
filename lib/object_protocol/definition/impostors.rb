# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Watches the spies and null objects within reach of a protocol's block. One of them would take a line
    # that was meant for a stand-in, and say nothing.
    class Impostors
      SELECTION = { names: Sender::FORMS }.freeze

      def initialize
        @watches = {}.compare_by_identity
      end

      # `suspected` is for an object that hides a participant's name.
      def consider(object, suspected: false)
        return if !Native.defines?(object, :method_missing) || @watches.key?(object) || Term === object
        return unless Native.watchable?(object) && (suspected || takes_anything?(object))

        parts = [{ name: :impostor, kind: :object, subject: object }]
        recording = Native::Recording.new({ parts:, selection: SELECTION, live: true, messages: 1, copied_bytes: 0 })
        @watches[object] = [recording, Native.open_watch({ parts:, selection: SELECTION, recording: })]
      end

      # Stops watching, and raises if one took a line, even if that made it raise too.
      def finish
        @watches.each_value { |_, id| Native.close_watch(id) }
        sent = @watches.each_value.lazy.filter_map { |recording, _| recording.details(0) }.first unless @watches.empty?
        Misuse.real_object(sent[:name], sent[:receiver], Places::Place.new(*sent[:trace].first&.values)) if sent
      end

      private

      def takes_anything?(object)
        return false if Matchers.matcher?(object)
        return true unless %i[respond_to? respond_to_missing?].any? { |name| Native.defines?(object, name) }

        Native.answers?(object, :respond_to?) && Native.quietly { object.respond_to?(:sends) }
      rescue StandardError
        false
      end
    end
  end
end
