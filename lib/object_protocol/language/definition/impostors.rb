# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Watches the spies and null objects within reach of a protocol's block. One of them would take
    # a line that was meant for a stand-in, and say nothing.
    class Impostors
      def initialize
        @sessions = {}.compare_by_identity
      end

      # `suspected` is for an object that hides a participant's name.
      def consider(object, suspected: false)
        return if !Reflection.own_method?(object, :method_missing) || @sessions.key?(object)
        return if Term === object || !Reflection.watchable?(object)
        return unless suspected || takes_anything?(object)

        cast = Native::Cast.of(%i[impostor], [object], false)
        @sessions[object] = Native::Session.of_messages(Sender::FORMS, cast, Limits::CURRENT)
        @sessions[object].open
      end

      # Stops watching, and raises if one took a line, even if that made it raise too.
      def finish
        return if @sessions.empty?

        @sessions.each_value(&:close)
        sent = @sessions.each_value.filter_map { |session| session.recording.details(0) }.first
        return unless sent

        path, line = sent.trace.first
        Misuse.real_object(sent.name, sent.receiver, Places::Place.new(path, line))
      end

      private

      # It is not asked, since even `respond_to?` sets a lazy object to work.
      def takes_anything?(object)
        return false if Matchers.matcher?(object)
        unless %i[respond_to? respond_to_missing?].any? do |name|
          Reflection.own_method?(object, name)
        end
          return true
        end

        path, = Reflection.method_of(object, :method_missing)&.source_location
        !path.nil? && Project.current.may_make_doubles?(path)
      end
    end
  end
end
