# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Knows which associations Rails can preload without raising, and without changing their rows.
    module Preloading
      BOUNDS = {
        "limit" => "has a limit, which a preload would apply to all the records together",
        "offset" => "has an offset, which a preload would apply to all the records together",
        "group" => "has a group, which a preload would apply to all the records together",
        "select" => "selects its own columns, which may lack the key that a preload needs",
        "from" => "has a from of its own, which a preload may not fit"
      }.freeze

      class << self
        # Why the path cannot be preloaded for the model's records, or `nil`. `bounds` has for each
        # reflection the query method that bounds it, and `shapes` that of its query, or `nil`.
        def obstacle(model, path, bounds, shapes)
          path.zip(bounds, shapes).each do |reflection, bound, shape|
            reason = BOUNDS[bound] || obstacle_of(model, reflection)
            reason ||= ThroughScope.new(reflection, shape).obstacle if shape
            return "#{reflection.active_record.name}##{reflection.name} #{reason}" if reason

            # Below a polymorphic association, Rails passes over a class that lacks the next.
            model = reflection.polymorphic? ? nil : reflection.klass
          end
          nil
        end

        def within_one_table?(reflection)
          return false if reflection.polymorphic?

          reflection.klass.table_name == reflection.active_record.table_name
        end

        # As in `remarks: :person`.
        def argument(path) = Findings::Causes.includes_for([path.map(&:name)])

        # As in "4 order lines".
        def count(number, model) = "#{Text.number(number)} #{noun(number, model)}"

        def noun(number, model)
          words = (model.name || "record").demodulize.underscore.tr("_", " ")
          return words if number == 1

          words.pluralize == words ? "#{words} records" : words.pluralize
        end

        private

        def obstacle_of(model, reflection)
          if reflection.chain.any? { |link| link.scopes.any? { |scope| scope.arity.nonzero? } }
            "has a scope that takes the record, so it cannot be loaded for several at once"
          elsif model && model.reflect_on_association(reflection.name).nil?
            "belongs to a subclass, so a preload would raise for a record of another class"
          end
        end
      end
    end
  end
end
