# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Refuses variables that could not mean what was intended.
    class VariableUses
      # A group or a call, and the member of it that is taken.
      Turn = Struct.new(:holder, :member)

      # `path` has each {Turn} from the use's block to its expectation.
      Use = Struct.new(:variable, :expectation, :path, :block)

      def initialize
        @free = []
        @fixed_uses = Hash.new(0).compare_by_identity
      end

      # `fixed_by` is the clause that has fixed the variable, or `nil`.
      def add(use, fixed_by)
        return @fixed_uses[fixed_by] += 1 if fixed_by

        if use.expectation.form == :never_sends
          refuse(use, "has no value in never_sends, which holds from the start. " \
                      "Use doesnt_send, or fix it with for_each.")
        end
        @free << use
      end

      # `fixing` stands for one variable of one clause.
      def expect_use_of(fixing, variable, clause)
        return if @fixed_uses[fixing] >= (clause.call ? 2 : 1)

        text = "#{clause.form} fixes #{variable}, but no line of its block uses it, so nothing " \
               "can be compared with it. Use it there#{", or write anything" if clause.call}."
        Mistake.raise(DefinitionError, text, clause.location)
      end

      def verify
        @free.group_by { |use| use.variable.__id__ }.each_value do |uses|
          stranger = uses.find { |use| !use.block.equal?(uses.first.block) }
          if stranger
            refuse(stranger, "is shared with the order or with another clause, which cannot tell " \
                             "it the value. Fix it with for_each or in during_each's call, or " \
                             "give it another name.")
          end
          if uses.any? { |use| repeats?(use) } || uses.permutation(2).any? { |pair| meet?(*pair) }
            next
          end

          refuse(uses.first,
                 "#{uses.one? ? "is used only once" : "is never used twice in one run"}, so " \
                 "nothing can be compared with it. Use it where the same value must come again, " \
                 "or write a pattern.")
        end
      end

      private

      # A count keeps a variable, and a round makes it fresh.
      def repeats?(use)
        holders = [use.expectation, *use.path.map(&:holder).reverse].take_while do |node|
          node.form != :repeatedly
        end
        counts = holders.select(&:message?).filter_map(&:count)
        use.expectation.form == :sends && counts.any? { |count| (count.max || 2) > 1 }
      end

      # Whether one execution can come to both. It takes only one branch of a `one_of`.
      def meet?(setter, other)
        return false unless setter.expectation.form == :sends

        turn = parting_of(setter, other)
        turn.nil? || turn.holder.form != :one_of
      end

      # The first turn of the use's path that the other's does not take, or `nil`.
      def parting_of(use, other)
        use.path.zip(other.path) do |ours, theirs|
          return ours unless ours.member.equal?(theirs&.member)
        end
        nil
      end

      def refuse(use, text)
        Mistake.raise(DefinitionError, "#{use.variable} #{text}",
                      use.expectation.location)
      end
    end
  end
end
