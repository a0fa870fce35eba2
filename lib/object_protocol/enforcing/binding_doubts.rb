# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Looks for reasons why an enforced protocol may be watching the wrong thing.
    class BindingDoubts
      # A participant that is bound to a class or a module, which may be reloaded.
      NamedModule = Struct.new(:name, :subject, :single?, :word)

      def initialize(definition)
        @definition = definition
        @cast = nil
        @by_name = []
        @named_modules = []
      end

      # Refuses misspelt names, and doubts lines that check nothing. Call it when the participants'
      # classes are new. Returns the cast without its passing objects.
      def vet(cast)
        @by_name = cast.parts.select(&:constant)
        @by_name.each { |part| part.constant.track }
        session = Watching::Sessions.of_protocol(@definition.native, cast, nil)
        answers = Vetting::Answers.new(@definition, cast,
                                       Watching::Log.new(cast, session.recording),
                                       all_loaded: false)
        answers.verify
        Vetting::Policy.apply do
          Vetting::Emptiness.new(@definition, cast).doubts(enforced: true) +
            answers.doubts(all: true)
        end
        @named_modules = named_modules_in(cast)
        @cast = cast.without_passing_objects
      end

      # The names that must come to be defined.
      def required_constants = @by_name.reject(&:optional?).map(&:constant)

      # For a test during which constants have changed. `unannounced` are those of them of which
      # Ruby said nothing, as 3.1 does of one that is assigned with `=`.
      def of_changes(unannounced)
        own_names = @by_name.map { |part| part.constant.name }
        of_reloading + of_assignments(unannounced.map(&:name) & own_names)
      end

      # A module function may be mixed in by any test, so this is asked when the run ends.
      def of_whole_run
        return [] unless @cast

        check = Matching::Check.new(@definition, Watching::Log.empty(@cast))
        Vetting::BlindSpots.new(check).of_whole_run + of_names + of_proxies + of_outgrown_kinds
      end

      # Those of the whole run that are about the name of a method or a table.
      def of_names
        @cast ? of_parts_in_place + @definition.last_doubts.filter_map(&:call) : []
      end

      private

      def of_parts_in_place
        return [] if @definition.selectors.empty?

        session = Watching::Sessions.of_protocol(@definition.native, @cast, nil)
        log = Watching::Log.new(@cast, session.recording)
        Vetting::Answers.new(@definition, @cast, log).doubts_of_parts_in_place
      end

      def of_proxies
        @definition.selectors.empty? ? [] : Vetting::Proxies.new(@definition, @cast).doubts
      end

      def of_outgrown_kinds
        @definition.outgrown_kinds.uniq(&:name).map do |kind|
          Vetting::Doubt.new("the kind #{kind.name} was added to after this protocol had been " \
                             "defined, so that addition was not watched. Add to it earlier.",
                             @definition.location)
        end
      end

      def named_modules_in(cast)
        cast.parts.reject { |part| part.constant || part.functions? }.filter_map do |part|
          name = Reflection.name_of(part.subject) if Module === part.subject
          next unless name

          constant = Selectors.constant(name)
          constant.track
          word = part.subclasses? ? "any_subclass_of" : "any_instance_of"
          word = "constant" if part.single?
          [constant, NamedModule.new(part.name, part.subject, part.single?, word)]
        end
      end

      def of_reloading
        @named_modules.filter_map do |constant, part|
          next unless reloaded?(constant, part)

          Vetting::Doubt.new("#{constant.name} has been reloaded, and #{part.name} is still " \
                             "bound to the old one. Bind it by name: " \
                             "ObjectProtocol.#{part.word}(#{constant.name.inspect}).",
                             @definition.location)
        end
      end

      # A fake that has only borrowed the name, as FakeFS's do, has another of its own.
      def reloaded?(constant, part)
        current = constant.object
        return false if !(Module === current) || Reflection.same?(current, part.subject)
        return false if Reflection.name_of(current) != constant.name
        return false if !part.single? && Reflection.below([current], [part.subject]).any?

        !Frameworks.stubbed_constant?(constant.name)
      end

      def of_assignments(names)
        names.map do |name|
          Vetting::Doubt.new("#{name} was assigned during this test, and this Ruby " \
                             "could not say when, so it is watched only from now on. Define it " \
                             "with class or const_set.", @definition.location)
        end
      end
    end
  end
end
