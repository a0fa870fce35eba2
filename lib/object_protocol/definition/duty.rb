# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # A `whenever` with `before_dropping`: after its call, one message is owed for as long as the
    # program holds one object. `call` and `line` are the numbers of the two expectations, `dropped`
    # is that of the object's variable, and `shared` has those of the variables in the line.
    Duty = Struct.new(:call, :line, :dropped, :shared) do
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
        line = rule.members.first
        if !stands_alone
          "is judged when the run ends, so its protocol can have only such rules, at the top. " \
            "Move it to a protocol of its own."
        elsif rule.up_to || rule.count.max || rule.count.min > 1
          "cannot go with up_to, or with a count other than 0.. or 1... Remove that."
        elsif !(Variable === rule.before_dropping) ||
              rule.call.variables.none? { |name| name.equal?(rule.before_dropping.variable) }
          "needs a variable of the call. Write returning(the(:file)) and " \
            "before_dropping: the(:file)."
        elsif rule.members.size != 1 || line.form != :sends || line.count || line.members
          "needs one plain sends in its block. Give that line several names, or write two rules."
        end
      end
      private_class_method :problem_of

      def self.of(rule, definition)
        line = rule.members.first
        id_of = ->(expectation) { definition.messages.index { |one| one.equal?(expectation) } }
        number_of = ->(name) { definition.variables.index { |one| one.equal?(name) } }
        shared = line.variables.map(&number_of) & rule.call.variables.map(&number_of)
        new(id_of[rule.call], id_of[line], number_of[rule.before_dropping.variable], shared)
      end
    end
  end
end
