# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # Names and the objects that they are bound to, all of which can be watched.
    class Cast
      # A file that binds as it loads may happen to be loaded by a test.
      LOADING = /\A<(top|main|class:|module:)/

      attr_reader :participants

      # A {Part} for each. One that is bound by name has no subject here.
      attr_reader :bound_parts

      # Where a test bound them.
      attr_reader :location

      def initialize(names, participants, location = nil)
        if participants.any? { |name, _| String === name }
          participants = participants.transform_keys(&:to_sym)
        end
        check_names(names, participants.keys)
        @participants = participants.freeze
        @bound_parts = participants.map { |name, object| part_for(name, object) }
        @by_name = @bound_parts.any?(&:constant)
        @location = location
        @test = (Frameworks.current_test unless location.nil? || LOADING.match?(location.label))
        @own_names = nil
      end

      def names = participants.keys

      def by_name? = @by_name

      # The same, as they stand now. The kind is `:absent` for a name that nothing has.
      def parts = by_name? ? bound_parts.map(&:as_it_stands) : bound_parts

      def part(name) = bound_parts.find { |part| part.name == name }&.as_it_stands

      # A test's own objects must not outlive it, so each is replaced by one that plays no part.
      def without_passing_objects
        lasting = bound_parts.to_h do |part|
          [part.name, part.same_in_every_test? ? participants[part.name] : Object.new]
        end
        Cast.new(names, lasting)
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

      def name_of(object)
        return object.participant if WeakReference === object

        own_name_of(object) || parts.find { |part| among?(object, part) }&.name
      end

      # Leaves `any_instance_of` aside.
      def own_name_of(object)
        @own_names = nil if by_name?
        @own_names ||= parts.reverse.each_with_object({}.compare_by_identity) do |part, names|
          names[part.subject] = part.name if part.single?
        end
        @own_names[object]
      end

      private

      def among?(object, part)
        return false if %i[object absent].include?(part.kind)
        if part.doubles && part.doubles === object
          return Native.quietly { Frameworks.double_of?(object, part.subject) }
        end

        Reflection.call(object, :is_a?, part.subject) &&
          (part.kind != :equal || Native.quietly { part.record.eql?(object) })
      end

      def check_names(names, given)
        return if names == given

        lines = {
          "These keys are required by this protocol but weren't provided" => names - given,
          "These keys aren't used in this protocol but were provided" => given - names
        }.filter_map { |text, keys| "#{text}: #{keys.join(", ")}" unless keys.empty? }
        raise KeyError, lines.join("\n"), Places.users_frames.map(&:to_s) unless lines.empty?
      end

      def part_for(name, object)
        return object.to_part(name) if Selector === object
        return Part.new(name, :object, object) if Native.watchable?(object)

        kind = "the interned string " if String === object
        fix = kind ? "a copy, such as string.dup" : "an object that holds it"
        Mistake.raise(BindingError, "#{name} is bound to #{kind}#{Mistake.show(object)}, " \
                                    "which Ruby shares everywhere and cannot watch. Bind #{fix}.")
      end

      NONE = new([], {})
    end
  end
end
