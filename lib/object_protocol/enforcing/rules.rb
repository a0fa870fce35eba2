# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # The rules that have been declared. A ready-made one is loaded when it is first named.
    module Rules
      FOLDER = Paths.expand("../rules", __dir__).freeze
      READY_MADE = Dir.glob("*.rb", base: FOLDER).map { _1.delete_suffix(".rb") }.sort.freeze

      @by_name = {}

      class << self
        # A file that is loaded again replaces its own rules.
        def add(rule)
          earlier = ready_made?(rule) ? nil : find(rule.name)
          if earlier && !same_place?(earlier, rule)
            owner = ready_made?(earlier) ? "a ready-made rule" : "the rule at #{earlier.location}"
            Mistake.raise(DefinitionError, "the name #{rule.name} is taken by #{owner}. Choose " \
                                           "another, such as :our_#{rule.name}.")
          end
          if earlier && rule.rivals?(earlier)
            Mistake.raise(DefinitionError, "this line has already declared the rule " \
                                           "#{rule.name} differently. Give each a name of its " \
                                           "own, or put the loop inside the rule's block.")
          end
          @by_name[rule.name] = rule
        end

        def named(given)
          name = given.to_s
          rule = find(name)
          return rule if rule

          known = READY_MADE | @by_name.keys
          near = Spelling.nearest(name, known)
          fix = "Require the file that declares it first. The rules are #{known.join(", ")}."
          Mistake.raise(ArgumentError, "there is no rule named #{Text.clip(name, 80)}. " \
                                       "#{near ? "Did you mean :#{near}?" : fix}")
        end

        def name?(given) = Symbol === given || String === given

        # The ready-made ones come first.
        def all = READY_MADE.map { |name| find(name) } | @by_name.values

        def ready_made?(rule) = rule.location&.path&.b == path_of(rule.name).b

        private

        def find(name)
          is_wanted = READY_MADE.include?(name) && !@by_name.key?(name)
          Quiet.run { require_relative path_of(name) } if is_wanted
          @by_name[name]
        end

        def path_of(name) = "#{FOLDER}/#{name}.rb"

        def same_place?(one, other)
          places = [one, other].map(&:location)
          paths = places.map { |place| place && Project.current.source_of(place.path).path }
          paths.uniq.one? && places.first&.lineno == places.last&.lineno
        end
      end
    end
  end
end
