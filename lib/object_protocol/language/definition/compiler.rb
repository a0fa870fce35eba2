# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Numbers a protocol's expectations and variables, and writes it as the hashes that the
    # extension reads.
    class Compiler
      # An expectation in its place. It is `optional` if its message need not come, and `exact` if a
      # message that it describes could break the protocol. `clause` is the innermost one around it.
      # It is `nested` if only a message that is sent during another can matter to it.
      # It is `discretionary` if the block that it stands in can hold with or without its message.
      Demand = Struct.new(:expectation, :optional, :exact, :clause, :nested, :discretionary)

      # Where the compiler is. `fixed` is from each variable that a clause has fixed to a token for
      # that fixing.
      Context = Struct.new(:optional, :exact, :clause, :fixed, :path, :fields, :nested,
                           :discretionary)

      attr_reader :block, :patterns, :demands, :variables

      def initialize(nodes, builder)
        @patterns = []
        @demands = []
        @variables = []
        @strict = false
        @unseen = builder.variables.uses.dup
        @uses = VariableUses.new if builder.variables.any?
        @block = compile_block(nodes, Context.new(false, false, nil, [], []))
        verify_variables if @uses
        patterns.zip(demands) do |pattern, demand|
          pattern.update(optional: demand.optional, discretionary: demand.discretionary)
        end
      end

      def strict? = @strict

      private

      def compile_block(nodes, context)
        context.fields = fields = { members: [], clauses: [], uses: [] }
        nodes.each do |node|
          if node.form == :no_other_messages
            fields[:strict] = make_strict(node, context)
          elsif node.message? || !node.clause?
            fields[:members] << compile(node, context)
          else
            fields[:clauses] << compile_clause(node, context)
          end
        end
        fields
      end

      def compile(node, context)
        fields = { form: node.form, min: node.count&.min, max: node.count&.max }
        fields[:id] = add_demand(node, context) if node.message?
        if node.members
          fields[:members] = node.members.map do |member|
            compile(member, inside(node, member, context))
          end
        end
        fields
      end

      def inside(node, member, context)
        inner = context.dup
        inner.discretionary ||= node.form == :one_of || node.count&.min&.zero?
        inner.optional ||= inner.discretionary
        inner.exact ||= node.form == :one_of || !node.count.nil?
        inner.path += [VariableUses::Turn.new(node, member)] if @uses
        inner
      end

      def compile_clause(clause, context)
        is_optional = context.optional || clause.count.nil? || clause.skippable?
        inner = Context.new(is_optional, true, clause, context.fixed.dup, [], nil, context.nested)
        fixings = fixings_of(clause, context)
        inner.fixed += fixings
        id = add_subject(clause, inner) if clause.call
        up_to = add_ending(clause, inner) if clause.up_to
        fields = { form: clause.form, id:, up_to:, min: clause.count&.min, max: clause.count&.max }
        # A `for_each` around the call takes its values from any message, during a call or not.
        inner.nested ||= clause.form == :during_each && context.fixed.empty?
        use(clause.followed, id, inner) if clause.followed
        fields[:block] = compile_block(clause.members, inner)
        fixings.each { |fixing| @uses.expect_use_of(fixing, fixing.first, clause) }
        clause.variable ? fields.update(variable: number_of(clause.variable)) : fields
      end

      def add_subject(clause, context)
        id = add_call(clause, clause.call, context)
        demands[id].discretionary = clause.count.nil? || clause.skippable?
        id
      end

      # Each variable that the clause fixes, with the clause.
      def fixings_of(clause, context)
        return [[clause.variable, clause]] if clause.variable

        names = clause.call.variables.reject { |name| fixing_of(name, context) }
        return names.map { |name| [name, clause] } if clause.form != :outside || names.empty?

        refuse("outside cannot set #{names.first}, since its block is for when there is no call. " \
               "Fix it with for_each.", clause)
      end

      # The message of `up_to` need never come, and it sets no variable.
      def add_ending(clause, context)
        inner = context.dup
        inner.optional = inner.discretionary = true
        inner.fields = { uses: [] }
        id = add_call(clause, clause.up_to, inner)
        return id if inner.fields[:uses].empty?

        refuse("up_to can use only the variables that its call or a clause around it has fixed. " \
               "Use the variable in the call too, or write a pattern.", clause.up_to)
      end

      def add_call(clause, call, context)
        if call.members
          refuse("the call of #{clause.form} cannot have a during. Put its lines in the clause.",
                 call)
        end
        form = clause.form
        fix = form == :outside ? "Remove it." : "Count the calls with #{form}(call, 2)."
        refuse("the call of #{form} cannot have a count. #{fix}", call) if call.count
        id = add_demand(call, context)
        patterns[id][:holds_others] = true
        id
      end

      def add_demand(node, context)
        unless node.receiver
          refuse("this #{node.form} has no receiver. Add .to(participant).", node)
        end
        id = demands.size
        demands << demand_for(node.freeze, context)
        pattern = @uses ? Pattern.new(node) { |term| use(term, id, context) } : Pattern.new(node)
        patterns << pattern.to_h.update(holds_others: !node.members.nil?, nested: context.nested)
        id
      end

      def demand_for(node, context)
        Demand.new(node, context.optional || node.count&.min&.zero?,
                   context.exact || !node.count.nil?, context.clause, context.nested,
                   context.discretionary || node.count&.min&.zero?)
      end

      # The number of the variable that a term is. Inside `for_each(order)`, a bare `order` is one.
      def use(term, id, context)
        @unseen.delete_if { |other| other.equal?(term) }
        name = Variable === term ? term.variable : each_of(term, context)
        return unless name

        fixing = fixing_of(name, context)
        use = VariableUses::Use.new(name, demands[id].expectation, context.path, context.fields)
        @uses.add(use, fixing)
        context.fields[:uses] << { id:, variable: number_of(name) } unless fixing
        number_of(name)
      end

      def each_of(term, context)
        found, = context.fixed.reverse_each.find do |name, clause|
          clause.variable && name.subject.equal?(term)
        end
        found
      end

      def fixing_of(name, context)
        context.fixed.reverse_each.find { |other, _| other.equal?(name) }
      end

      def number_of(name)
        variables << name if variables.none? { |other| other.equal?(name) }
        variables.index { |other| other.equal?(name) }
      end

      def make_strict(node, context)
        if context.fixed.any? { |_, clause| clause.variable }
          refuse("no_other_messages cannot be inside for_each, as other values have messages " \
                 "too. Move it out.", node)
        end
        @strict = true
      end

      def verify_variables
        unless @unseen.empty?
          refuse("#{@unseen.first} stands where no value is compared with it. Put it in .with or " \
                 ".returning: by itself, or inside an array, a hash, hash_including or " \
                 "having_attributes.",
                 @unseen.first)
        end
        @uses.verify
      end

      def refuse(text, node) = Mistake.raise(DefinitionError, text, node.location)
    end
  end
end
