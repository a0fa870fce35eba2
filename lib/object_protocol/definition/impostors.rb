# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Watches the spies and null objects within reach of a protocol's block. One of them would take
    # a line that was meant for a stand-in, and say nothing.
    class Impostors
      SELECTION = Native::Selection.new(:named_only, Sender::FORMS)
      INTEREST = Native::Interest.new(
        %i[logged shown traced enclosing with_sender].to_h { |key| [key, SELECTION] }
          .merge(nested: Native::Selection.new(:named_only, []))
      )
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

        parts = [Native::Part.new(:impostor, :object, object, nil, nil, [], [], false)]
        recording = Native::Recording.new(:live, parts, INTEREST, 1, 0)
        watch = Native::Watch.new(parts, [SELECTION], recording, nil, nil)
        @watches[object] = [watch, recording]
        watch.open
      end

      # Stops watching, and raises if one took a line, even if that made it raise too.
      def finish
        return if @watches.empty?

        @watches.each_value { |watch, _| watch.close }
        sent = @watches.each_value.filter_map { |_, recording| recording.details(0) }.first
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
        !path.nil? && (Project.current.users_file?(path) || DOUBLES.match?(Text.clean(path)))
      end
    end
  end
end
