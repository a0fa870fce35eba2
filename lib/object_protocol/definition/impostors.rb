# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Watches the spies and null objects within reach of a protocol's block. One of them would take
    # a line that was meant for a stand-in, and say nothing.
    class Impostors
      SELECTION = { names: Sender::FORMS }.freeze
      # The files of the libraries that make doubles and null objects.
      DOUBLES = %r{mock|mocha|/rr/|null|naught}

      def initialize
        @watches = {}.compare_by_identity
      end

      # `suspected` is for an object that hides a participant's name.
      def consider(object, suspected: false)
        if !Native.defines?(object, :method_missing) || @watches.key?(object) || Term === object
          return
        end
        return unless Native.watchable?(object) && (suspected || takes_anything?(object))

        parts = [{ name: :impostor, kind: :object, subject: object }]
        recording = Native::Recording.new({ parts:, selection: SELECTION, live: true, messages: 1,
                                            copied_bytes: 0 })
        @watches[object] = { parts:, selection: SELECTION, recording: }
        Native.open_watch(@watches[object])
      end

      # Stops watching, and raises if one took a line, even if that made it raise too.
      def finish
        return if @watches.empty?

        @watches.each_value { |watch| Native.close_watch(watch) }
        sent = @watches.each_value.filter_map { |watch| watch[:recording].details(0) }.first
        return unless sent

        path, line = sent[:trace].first
        Misuse.real_object(sent[:name], sent[:receiver], Places::Place.new(path, line))
      end

      private

      # It is not asked, since even `respond_to?` sets a lazy object to work.
      def takes_anything?(object)
        return false if Matchers.matcher?(object)
        unless %i[respond_to? respond_to_missing?].any? { |name| Native.defines?(object, name) }
          return true
        end

        path, = Reflection.method_of(object, :method_missing)&.source_location
        !path.nil? && (Places.users_file?(path) || DOUBLES.match?(Text.clean(path)))
      end
    end
  end
end
