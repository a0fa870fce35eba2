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

      subject = part.subject
      mod = part.single? ? Reflection.class_of(subject) : subject
      own = part.single? ? Reflection.call(subject, :public_methods) : mod.public_instance_methods
      hidden = mod.private_instance_methods + mod.protected_instance_methods
      own + (hidden - Object.private_instance_methods)
    end
    private_class_method :method_names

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
