# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # Names and the objects that they are bound to, all of which can be watched.
    class Cast
      attr_reader :participants

      # Each participant as the extension reads it: a name, an object, and whether it is a class
      # that stands for its instances.
      attr_reader :parts

      # The names that a watched block can use, each followed by its object.
      attr_reader :scope

      def initialize(names, participants)
        participants = participants.transform_keys(&:to_sym) if participants.any? { |name, _| String === name }
        check_names(names, participants.keys)
        @participants = participants.freeze
        @scope = []
        @parts = participants.map do |name, object|
          next [name, object.klass, true] if AnyInstance === object

          refuse(name, object) unless Native.watchable?(object)
          @scope.push(name, object)
          [name, object, false]
        end
      end

      def names = participants.keys

      def name_of(object)
        own_name_of(object) || parts.find { |_, klass, all| all && Reflection.call(object, :is_a?, klass) }&.first
      end

      # Leaves `any_instance_of` aside.
      def own_name_of(object)
        @own_names ||= parts.reject(&:last).reverse.each_with_object({}.compare_by_identity) do |(name, bound), names|
          names[bound] = name
        end
        @own_names[object]
      end

      private

      def check_names(names, given)
        return if names == given

        lines = {
          "These keys are required by this protocol but weren't provided" => names - given,
          "These keys aren't used in this protocol but were provided" => given - names
        }.filter_map { |text, keys| "#{text}: #{keys.join(", ")}" unless keys.empty? }
        raise KeyError, lines.join("\n"), Mistake.users_frames.map(&:to_s) unless lines.empty?
      end

      def refuse(name, object)
        kind = "the interned string " if String === object
        fix = kind ? "a copy, such as string.dup" : "an object that holds it"
        Mistake.raise(BindingError, "#{name} is bound to #{kind}#{Mistake.show(object)}, " \
                                    "which Ruby shares everywhere and cannot watch. Bind #{fix}.")
      end
    end
  end
end
