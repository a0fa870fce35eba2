# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # Chooses the private and protected methods whose calls count as messages: all that a line
    # names. It also notes what is forbidden to a class, whose subclasses are watched for that.
    module NonPublic
      # Ruby's own methods of these names read their caller's frame, which a wrapper would change.
      READING_THE_CALLER = %i[
        binding eval local_variables block_given? __method__ __callee__ __dir__ caller
        caller_locations lambda proc raise fail warn require_relative autoload using
        private protected public module_function
      ].freeze
      # Wrappers of these names have other work to do.
      HOOKS = %i[
        method_missing respond_to_missing? initialize_clone
        method_added method_removed method_undefined singleton_method_added
        singleton_method_removed singleton_method_undefined
      ].freeze

      # The names that lines give one receiver.
      Names = Struct.new(:all, :required, :forbidden)

      class << self
        # The cast's parts, each with the names that the definition needs of it.
        def parts_for(definition, cast)
          named = definition.derived(:names_by_receiver) { names_by_receiver(definition) }
          cast.bound_parts.map do |part|
            names = named[part.name]
            names ? fitted(part, names) : part
          end
        end

        # The part, with those of the names that it may have a private or protected method for.
        def with_names(part, names)
          now = part.as_it_stands
          chosen = names.select { |name| !unwatchable?(now, name) && may_be_there?(now, name) }
          chosen.empty? ? part : part.with_non_public(chosen)
        end

        # A stub of `warn`, or a class's own, is a method like any other.
        def unwatchable?(part, name)
          return HOOKS.include?(name) unless READING_THE_CALLER.include?(name)

          part.kind == :absent || !part.custom?(name)
        end

        def there?(part, name)
          part.kind != :absent && Native.non_public?(part.subject, part.single?, name)
        end

        # The same, but for instances it also looks at the classes below. It may walk the heap.
        def anywhere?(part, name)
          return true if there?(part, name)
          return false if part.single? || part.kind == :absent

          classes = Helpers.classes_below([part.subject])
          classes.any? { |klass| Native.non_public?(klass, false, name) }
        end

        private

        def names_by_receiver(definition)
          by_receiver = definition.lines.group_by { |line| line.expectation.receiver.name }
          by_receiver.transform_values do |lines|
            forbidding, others = lines.partition { |line| line.expectation.upper_bound? }
            lists = [lines, others.reject(&:discretionary), forbidding]
            Names.new(*lists.map { |list| list.flat_map { _1.expectation.names || [] }.uniq })
          end
        end

        def fitted(part, names)
          now = part.as_it_stands
          own = names.all.select { |name| names.required.include?(name) || !only_rubys?(now, name) }
          part = with_names(part, own.reject { |name| for_method_missing?(now, name) })
          may_be_a_class = part.single? && (part.constant || Class === part.subject)
          may_be_a_class && names.forbidden.any? ? part.with_forbidden(names.forbidden) : part
        end

        # Any subclass, and any class that is still to be loaded, may have one. But a library's
        # class that is absent would surely have only Kernel's.
        def may_be_there?(part, name)
          return !(part.optional? && Object.private_method_defined?(name)) if part.kind == :absent

          !part.single? || there?(part, name)
        end

        # Every object has Kernel's `open` and `print`, so forbidding one is as likely a slip.
        def only_rubys?(part, name) = there?(part, name) && !part.custom?(name)

        # A proxy's `method_missing` gets the `select` or `open` that Kernel has as private, and a
        # protocol's line means that message.
        def for_method_missing?(part, name)
          there?(part, name) && Native.quietly { may_be_missing?(part, name) }
        end

        def may_be_missing?(part, name)
          return false unless part.custom?(:method_missing)
          return true unless part.custom?(name)

          part.single? && Reflection.call(part.subject, :respond_to?, name)
        end
      end
    end
  end
end
