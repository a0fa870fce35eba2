# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # {ObjectProtocol.unenforced}
    module Lifting
      class << self
        # Each of `given` is a protocol or a rule's name. With none, all are lifted. A protocol with
        # a name lifts each enforcement of that name, since a rule has a definition for each.
        def around(given, enforcements, &)
          return Enforcement.lifting([], &) if given.empty?

          names, protocols = given.partition { |one| Rules.name?(one) }
          definitions = protocols.map { |protocol| Checking::Internals.of(protocol).definition }
          enforced = enforcements.map(&:definition)
          names = names.map { |name| known_name(name.to_s, enforced) }
          names += definitions.filter_map(&:rule_name)
          definitions += enforced.select { |one| names.include?(one.rule_name) }
          definitions.empty? ? yield : Enforcement.lifting(definitions, &)
        end

        private

        def known_name(name, enforced)
          enforced.any? { |one| one.rule_name == name } ? name : Rules.named(name).name
        end
      end
    end
  end
end
