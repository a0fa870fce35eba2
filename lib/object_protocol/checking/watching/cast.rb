# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # Names and the objects that they are bound to, all of which can be watched.
    class Cast
      # A file that binds as it loads may happen to be loaded by a test.
      LOADING = /\A<(top|main|class:|module:)/

      attr_reader :participants, :names, :native
      # Where a test bound them.
      attr_reader :location

      # In a protocol, an object that is bound by itself is not among any instances, and a class
      # does not stand for its subclasses. If the cast is `inclusive`, both hold. `in_place` has the
      # selectors that the protocol has written in its lines.
      def initialize(names, participants, location = nil, inclusive: false, in_place: nil)
        participants = checked(names, participants) unless participants.keys == names
        @participants = participants.freeze
        @in_place = in_place
        all = in_place.nil? || in_place.empty? ? participants : participants.merge(in_place)
        @names = all.keys
        @native = Native::Cast.of(@names, all.values, inclusive) || refuse_unwatchable
        @location = location
        @test = (Frameworks.current_test unless location.nil? || LOADING.match?(location.label))
        @parts = @own_names = nil
      end

      # What the extension knows of each participant. One that is bound by name answers for
      # whatever has the name at the moment.
      def parts = @parts ||= native.parts

      def part(name) = parts.find { |part| part.name == name }

      def by_name? = parts.any?(&:constant)

      # A test's own objects must not outlive it, so each is replaced by one that plays no part.
      def without_passing_objects
        lasting = bound_parts.to_h do |part|
          [part.name, part.same_in_every_test? ? participants[part.name] : Object.new]
        end
        Cast.new(lasting.keys, lasting, in_place: @in_place)
      end

      # Whether one test bound them, and another is running.
      def left_over? = !@test.nil? && ![nil, @test].include?(Frameworks.current_test)

      # What the extension needs to let the code in a block call single objects by their names.
      def scope_for(block)
        words = Excerpts.called_names(block, names)
        return if words.empty?

        singles = parts.select { |part| part.single? && words.include?(part.name) }
        return if singles.empty?

        { block:, receiver: block.binding.receiver, names: singles.map(&:name),
          objects: singles.map(&:subject) }
      end

      # A participant that is written in place has no name that a report should show.
      def name_of(object)
        if WeakReference === object
          return (object.participant if participants.key?(object.participant))
        end

        own_name_of(object) || bound_parts.find do |part|
          !part.single? && part.selects?(object)
        end&.name
      end

      # Leaves `any_instance_of` aside.
      def own_name_of(object)
        @own_names = nil if by_name?
        @own_names ||= bound_parts.reverse.each_with_object({}.compare_by_identity) do |part, names|
          names[part.subject] = part.name if part.single?
        end
        @own_names[object]
      end

      private

      def bound_parts = parts.first(participants.size)

      def checked(names, participants)
        participants = participants.transform_keys(&:to_sym) if participants.keys.any?(String)
        given = participants.keys
        lines = {
          "These keys are required by this protocol but weren't provided" => names - given,
          "These keys aren't used in this protocol but were provided" => given - names
        }.filter_map { |text, keys| "#{text}: #{keys.join(", ")}" unless keys.empty? }
        raise KeyError, lines.join("\n"), Places.users_frames.map(&:to_s) unless lines.empty?

        participants
      end

      def refuse_unwatchable
        name, object = participants.find { |_, one| !Reflection.watchable?(one) }
        kind = "the interned string " if String === object
        fix = kind ? "a copy, such as string.dup" : "an object that holds it"
        Mistake.raise(BindingError, "#{name} is bound to #{kind}#{Mistake.show(object)}, " \
                                    "which Ruby shares everywhere and cannot watch. Bind #{fix}.")
      end

      NONE = new([], {})
    end
  end
end
