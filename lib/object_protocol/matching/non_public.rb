# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # Chooses the private and protected methods whose calls count as messages: those that a line
    # requires or forbids, of a participant that could get no public message of that name.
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

      class << self
        # The cast's parts, each with the names that the definition needs of it.
        def parts_for(definition, cast)
          required, forbidden = definition.derived(:decisive_names) { decisive_names(definition) }
          cast.bound_parts.map do |part|
            next part unless required.key?(part.name) || forbidden.key?(part.name)

            now = part.as_it_stands
            own = forbidden.fetch(part.name, []).reject { |name| only_rubys?(now, name) }
            names = own | required.fetch(part.name, [])
            with_names(part, names.reject { |name| for_method_missing?(now, name) })
          end
        end

        # The part, with those of the names that it has no public method for. A name that is still
        # to be defined is taken on trust, unless it is a library's.
        def with_names(part, names)
          now = part.as_it_stands
          chosen = names.select do |name|
            next false if unwatchable?(now, name)

            now.kind == :absent ? !now.optional? : there?(now, name) && !now.answers?(name)
          end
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

        private

        # Those that lines require, and those that they forbid, by the name of each receiver.
        def decisive_names(definition)
          forbidding, others = definition.lines.partition { |line| line.expectation.upper_bound? }
          [others.reject(&:discretionary), forbidding].map do |lines|
            by_receiver = lines.map(&:expectation).group_by { |one| one.receiver.name }
            by_receiver.transform_values { |all| all.flat_map { |one| one.names || [] }.uniq }
          end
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
