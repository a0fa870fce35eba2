# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # A `whenever` with `before_dropping`: after its call, one message is owed for as long as the
    # program holds one object. `call` is the number of that expectation, and `lines` has those of
    # the ones that the message may fit. `dropped` is the number of the object's variable, and
    # `shared` has those of the variables in each line.
    Duty = Struct.new(:call, :lines, :dropped, :shared) do
      # Refuses a rule that could not be followed from one test to the next.
      def self.verify(nodes, depth = 0)
        with_duty, others = nodes.partition { |node| !node.message? && node.before_dropping }
        with_duty.each do |rule|
          problem = problem_of(rule, depth.zero? && others.empty?)
          Mistake.raise(DefinitionError, "before_dropping #{problem}", rule.location) if problem
        end
        others.each { |node| verify(node.members || [], depth + 1) }
      end

      def self.problem_of(rule, stands_alone)
        if !stands_alone
          "is judged when the run ends, so its protocol can have only such rules, at the top. " \
            "Move it to a protocol of its own."
        elsif rule.up_to || rule.count.max || rule.count.min > 1
          "cannot go with up_to, or with a count other than 0.. or 1... Remove that."
        elsif !(Variable === rule.before_dropping) ||
              rule.call.variables.none? { |name| name.equal?(rule.before_dropping.variable) }
          "needs a variable of the call. Write returning(the(:file)) and " \
            "before_dropping: the(:file)."
        elsif !plain?(lines_of(rule))
          "needs one plain sends in its block, or a one_of of such lines with the same variables."
        end
      end

      def self.lines_of(rule)
        return [] unless rule.members.one?

        rule.members.first.form == :one_of ? rule.members.first.members : rule.members
      end

      def self.plain?(lines)
        return false if lines.any? { |line| line.form != :sends || line.count || line.members }

        lines.map { |line| line.variables.map(&:__id__).sort }.uniq.one?
      end
      private_class_method :problem_of, :lines_of, :plain?

      def self.of(rule, definition)
        lines = lines_of(rule)
        id_of = ->(expectation) { definition.messages.index { |one| one.equal?(expectation) } }
        number_of = ->(name) { definition.variables.index { |one| one.equal?(name) } }
        shared = lines.first.variables.map(&number_of) & rule.call.variables.map(&number_of)
        new(id_of[rule.call], lines.map(&id_of), number_of[rule.before_dropping.variable], shared)
      end
    end
  end
end
