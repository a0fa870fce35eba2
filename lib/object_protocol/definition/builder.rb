# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Collects expectations while a protocol's block runs.
    class Builder
      attr_reader :names, :stand_ins

      # Where the block was written.
      attr_accessor :location

      def initialize(names)
        @names = names
        @stand_ins = names.to_h { |name| [name, StandIn.new(self, name)] }
        @open = [Group.new(:in_order)]
        @strict = false
        @location = nil
      end

      def anyone = StandIn.new(self, nil)

      def strict? = @strict

      def forbid_other_messages
        ensure_open
        @open.first.expectations << Group.new(:no_other_messages) unless @strict
        @strict = true
        nil
      end

      def add(expectation)
        ensure_open
        parent = @open.last
        if expectation.form == :doesnt_send && Group::UNORDERED.include?(parent.form)
          Mistake.raise(DefinitionError, "doesnt_send has no before and after inside #{parent.form}. " \
                                         "Put it in an in_order block, or use never_sends.")
        end
        parent.expectations << expectation
        expectation
      end

      def group(form, count, block)
        Mistake.no_block(form) unless block
        problem = fill(add(Group.new(form, count)), block).problem
        Mistake.raise(DefinitionError, problem) if problem
      end

      # Runs a block whose expectations go into the group.
      def fill(group, block)
        ensure_open
        ensure_shallow
        @open.push(group)
        begin
          Scope.run(self, block)
        ensure
          @open.pop
        end
        group
      end

      def ensure_open
        return unless @open.empty?

        Mistake.raise(DefinitionError, "a protocol cannot change once it is defined. Write this inside its block.")
      end

      # Returns the top level.
      def finish = @open.pop.expectations.freeze

      private

      def ensure_shallow
        limit = ObjectProtocol.limits.nesting
        return if @open.size <= limit

        Mistake.raise(LimitError, "this protocol nests more than #{limit} levels deep. " \
                                  "Flatten it, or raise ObjectProtocol.limits.nesting.")
      end
    end
  end
end
