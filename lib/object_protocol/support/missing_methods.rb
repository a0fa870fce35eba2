# frozen_string_literal: true

class ObjectProtocol
  # What to tell a user who has named a method that a participant does not answer. A `part` is what
  # the extension knows of one participant.
  module MissingMethods
    # The method of these participants whose name is nearest, if one is near.
    def self.suggestion(parts, name)
      Spelling.nearest(name, parts.flat_map { |part| method_names(part) })
    end

    # What a misspelt name may have been meant for.
    def self.method_names(part)
      return [] if part.absent?

      return Kernel.private_instance_methods(false) if part.functions?

      subject = part.subject
      return names_of_classes(subject) if part.subclasses?

      mod = part.single? ? Reflection.class_of(subject) : subject
      own = part.single? ? Reflection.call(subject, :public_methods) : mod.public_instance_methods
      below = part.in_place? && !part.single? ? with_subclasses(mod).drop(1) : []
      hidden = mod.private_instance_methods + mod.protected_instance_methods
      own + below.flat_map { |one| one.public_instance_methods(false) } +
        (hidden - Object.private_instance_methods)
    end

    # A mailer's class answers the names of its instances' methods.
    def self.names_of_classes(klass)
      with_subclasses(klass).flat_map do |one|
        actions = one.public_instance_methods(false).select { |name| one.respond_to?(name) }
        Reflection.call(one, :public_methods) + actions
      end.uniq
    end
    private_class_method :method_names, :names_of_classes

    # A module has none.
    def self.with_subclasses(mod)
      below = Class === mod ? Reflection::SUBCLASSES.bind_call(mod) : []
      [mod, *below.flat_map { |one| with_subclasses(one) }]
    end

    # Why a private or protected method of the part is not watched, or `nil` if it has none.
    def self.why_unwatched(part, name)
      return unless part.non_public?(name)
      if part.unwatchable?(name)
        return "watching Ruby's own #{name} would change what it does."
      end

      "#{name} is private or protected. Such a method is watched only in a live check, and " \
        "only if method_missing could not take the name. Ruby's own is watched only by a line " \
        "that requires it."
    end
  end
end
