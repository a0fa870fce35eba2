# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Copies the lines of one protocol for another, with that one's participants and variables of
    # their own.
    class Inclusion
      # `renamed` is from the included protocol's names to stand-ins of the builder.
      def initialize(builder, included, renamed)
        @builder = builder
        @included = included
        @stand_ins = stand_ins(renamed)
        # A `when` block may ask about one that no line has.
        included.selectors.each_value { |selector| builder.in_place.stand_in_for(selector) }
        @variables = Hash.new do |known, name|
          known[name] = builder.variables.add_included(term(name.subject))
        end
        @variables.compare_by_identity
      end

      def nodes
        @builder.reliances.update(@included.reliances)
        copy_all(@included.expectations)
      end

      private

      def stand_ins(renamed)
        unknown = renamed.keys - @included.names
        if unknown.any?
          refuse("has no participant #{unknown.first.inspect}. It has " \
                 "#{@included.names.join(", ")}.")
        end
        @included.names.to_h do |name|
          ours = renamed.fetch(name) { @builder.stand_ins[name] or lacking(name) }
          ours = @builder.stand_ins.fetch(ours, ours) if Symbol === ours
          [name, @builder.participant(ours, "include's #{name}:")]
        end
      end

      def lacking(name)
        refuse("needs a participant #{name.inspect}. Add it, or write #{name}: one_of_yours.")
      end

      def refuse(text) = Mistake.raise(DefinitionError, "the included protocol #{text}")

      def copy_all(nodes) = nodes&.map { |node| copy(node) }.freeze

      def copy(node)
        members = copy_all(node.members)
        if node.message?
          return node.dup.move_to(@builder, members) { |value| translate(value) }
        end
        return Group.new(node.form, members, node.count, node.location) unless node.clause?

        Clause.new(node.form, members, node.count, node.location, subject_of(node))
      end

      def subject_of(clause)
        return @variables[clause.variable] if clause.variable
        return copy(clause.call) unless clause.form == :whenever

        up_to = clause.up_to && copy(clause.up_to)
        ending = Clause::Ending.new(up_to, term(clause.before_dropping), term(clause.before_exit),
                                    clause.in_tests?)
        [copy(clause.call), ending]
      end

      def translate(value) = Matchers.map(value) { |part, _| term(part) }

      def stand_in_named(name)
        @stand_ins.fetch(name) { @builder.in_place.stand_in_for(@included.selectors.fetch(name)) }
      end

      def term(part)
        case part
        when StandIn then part.name ? stand_in_named(part.name) : @builder.anyone
        when Variable then Variable.new(@builder, @variables[part.variable],
                                        translate(part.pattern), part.location)
        when OnBehalfOf then OnBehalfOf.new(@builder, term(part.party))
        else part
        end
      end
    end
  end
end
