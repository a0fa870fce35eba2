# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Keeps the classes of an enforced protocol wrapped from one test to the next, and vets the
    # protocol's names whenever those classes change.
    class Lease
      # Whether the part stays wrapped between tests.
      def self.covers?(part) = part.key?(:constant) || Module === part[:subject]

      # A test's own objects must not outlive it, so each is replaced by one that plays no part.
      def self.lasting_part_of(cast)
        participants = cast.bindings.to_h do |part|
          is_lasting = covers?(part) && part[:kind] != :equal
          [part[:name], is_lasting ? cast.participants[part[:name]] : Object.new]
        end
        Watching::Cast.new(cast.names, participants)
      end

      def initialize(definition)
        @definition = definition
        @classes = @watch = @cast = nil
        @followed = []
        @named_modules = {}
      end

      # `parts` are the cast's bindings, each with its selection.
      def renew(cast, parts)
        follow(parts.select { |part| part.key?(:constant) }) if cast.by_name?
        classes = parts.map { |part| class_of(part) }
        return if classes == @classes

        vet(cast)
        wrap(Watching::Log.with_doubles(parts).select { |part| Module === part[:subject] })
        @classes = classes
        @cast = Lease.lasting_part_of(cast)
      end

      # The names that must come to be defined.
      def constants = @followed.reject { |part| part[:optional] }.map { |part| part[:constant] }

      def follows?(constant) = @followed.any? { |part| part[:constant].equal?(constant) }

      # For each bound class whose name now means another one.
      def doubts_of_reloading
        @named_modules.filter_map do |constant, part|
          current = constant.look_up
          next unless Module === current && !Reflection.same?(current, part[:subject])
          next if covered?(current, part) || Frameworks.stubbed_constant?(constant.name)

          word = part[:kind] == :object ? "constant" : "any_instance_of"
          Vetting::Doubt.new("#{constant.name} has been reloaded, and #{part[:name]} is still " \
                             "bound to the old one. Bind it by name: " \
                             "ObjectProtocol.#{word}(#{constant.name.inspect}).",
                             @definition.location)
        end
      end

      # A module function may be mixed in by any test, so this is asked when the run ends.
      def doubts_of_whole_run
        return [] unless @cast

        Vetting::BlindSpots.new(Matching::Check.new(@definition, Watching::Log.new(@cast)))
          .of_whole_run
      end

      private

      def covered?(current, part)
        part[:kind] != :object && Native.below([current], [part[:subject]]).any?
      end

      def class_of(part)
        subject = part.key?(:holder) ? part[:holder].first : part[:subject]
        Reflection.id_of(Module === subject ? subject : Reflection.class_of(subject))
      end

      def follow(parts)
        what_is_followed = ->(part) { part.values_at(:name, :constant) }
        return if parts.map(&what_is_followed) == @followed.map(&what_is_followed)

        earlier = @followed
        @followed = parts
        parts.each { |part| part[:constant].follow(part) }
        earlier.each { |part| part[:constant].release(part) }
      end

      def wrap(parts)
        earlier = @watch
        @watch = { parts: }
        Native.open_watch(@watch)
        @named_modules = parts.each_with_object({}) do |part, modules|
          name = part[:name] && Reflection.name_of(part[:subject])
          modules[Watching::Constant.new(name)] = part if name
        end
      ensure
        Native.close_watch(earlier) if earlier
      end

      def vet(cast)
        answers = Vetting::Answers.new(@definition, cast, Watching::Log.new(cast))
        answers.verify
        Vetting::Policy.apply do
          Native.quietly do
            Vetting::Emptiness.new(@definition, cast).doubts(enforced: true) +
              answers.doubts(all: true)
          end
        end
      end
    end
  end
end
