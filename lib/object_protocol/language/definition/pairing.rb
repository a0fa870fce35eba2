# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # A `whenever` with `before_dropping` or `before_exit`. Its call opens something, which one
    # later message must close. `call` is the number of the call's expectation, and `closings` has
    # the numbers of those that the closing message may fit. `followed` is the number of the
    # variable that the clause waits on. `shared` has the variables of both call and closings.
    Pairing = Struct.new(:clause, :call, :closings, :followed, :shared) do
      # Refuses a clause that could not be followed from one test to the next.
      def self.verify(nodes, depth = 0)
        paired, others = nodes.partition { |node| !node.message? && node.followed }
        paired.each do |clause|
          word = clause.before_exit ? "before_exit" : "before_dropping"
          problem = problem_of(clause, word, depth.zero? && others.empty?)
          Mistake.raise(DefinitionError, "#{word} #{problem}", clause.location) if problem
        end
        others.each { |node| verify(node.members || [], depth + 1) }
      end

      def self.problem_of(clause, word, stands_alone)
        if !stands_alone
          "is judged when the run ends, so its protocol can have only such clauses, at the top. " \
            "Move it to a protocol of its own."
        elsif clause.before_exit && clause.before_dropping
          "cannot go with before_dropping. Keep one."
        elsif clause.up_to || clause.count.max || clause.count.min > 1
          "cannot go with up_to, or with a count other than 0.. or 1... Remove that."
        elsif !(Variable === clause.followed) ||
              clause.call.variables.none? { |name| name.equal?(clause.followed.variable) }
          "needs a variable of the call. Write returning(the(:file)) and #{word}: the(:file)."
        elsif !plain?(lines_of(clause))
          "needs one plain sends in its block, or a one_of of such lines with the same variables."
        end
      end

      def self.lines_of(clause)
        return [] unless clause.members.one?

        clause.members.first.form == :one_of ? clause.members.first.members : clause.members
      end

      def self.plain?(lines)
        return false if lines.any? { |line| line.form != :sends || line.count || line.members }

        lines.map { |line| line.variables.map(&:__id__).sort }.uniq.one?
      end
      private_class_method :problem_of, :lines_of, :plain?

      def self.of(clause, definition)
        lines = lines_of(clause)
        id_of = ->(expectation) { definition.messages.index { |one| one.equal?(expectation) } }
        number_of = ->(name) { definition.variables.index { |one| one.equal?(name) } }
        shared = lines.first.variables.map(&number_of) & clause.call.variables.map(&number_of)
        new(clause, id_of[clause.call], lines.map(&id_of), number_of[clause.followed.variable],
            shared)
      end

      # As the extension takes it.
      def numbers = [call, closings, followed, shared]
    end
  end
end
