# frozen_string_literal: true

class ObjectProtocol
  module Vetting
    # What may have been meant by a name that a line's receivers do not answer.
    module Slips
      class << self
        # Whether a real method was surely meant: the same one of a class in place of its instances,
        # or the other way round, or one whose name is near.
        def sure?(parts, name, place)
          return false if parts.any? { |part| part.optional? || part.absent? }
          return true if module_whose_instances_have(parts, name)

          mistaken = parts.find { |part| other_word_for(part, name) }
          if mistaken
            classes = MissingMethods.with_subclasses(mistaken.subject)
            return !UnloadedCode.may_have_subclass_with?(name, classes, place)
          end
          !suggestion(parts, name).nil? && !UnloadedCode.mentions?(name, place)
        end

        # A mailer's class answers the names of its instances' methods.
        def suggestion(parts, name)
          classes = parts.select(&:single?).map(&:subject).grep(Class)
          actions = classes.flat_map do |klass|
            klass.public_instance_methods(false).select { |action| klass.respond_to?(action) }
          end
          MissingMethods.suggestion(parts, name) || Spelling.nearest(name, actions)
        end

        def module_whose_instances_have(parts, name)
          objects = parts.filter_map { |part| part.subject if part.single? }
          objects.grep(Module).find { |one| one.public_method_defined?(name) }
        end

        # A class and its instances are easily taken for one another.
        def other_word_for(part, name)
          return if part.single? || part.absent? || !(part.in_place? || part.subclasses?)

          shown = Mistake.show(part.subject)
          classes = MissingMethods.with_subclasses(part.subject)
          if part.subclasses? && classes.any? { |one| one.public_method_defined?(name) }
            "its instances do, so write any_instance_of(#{shown})."
          elsif !part.subclasses? && classes.any? { |one| Reflection.answers?(one, name) }
            "the class itself does, so write any_subclass_of(#{shown})."
          end
        end
      end
    end
  end
end
