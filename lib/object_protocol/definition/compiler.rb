# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Numbers a protocol's expectations and variables, and writes it as the hashes that the
    # extension reads.
    class Compiler
      # An expectation in its place. It is `optional` if its message need not come, and `exact` if a
      # message that it describes could break the protocol. `rule` is the innermost one around it.
      # It is `nested` if only a message that is sent during another can matter to it.
      # It is `discretionary` if the block that it stands in can hold with or without its message.
      Line = Struct.new(:expectation, :optional, :exact, :rule, :nested, :discretionary)

      # Where the compiler is. `fixed` is from each variable that a rule has fixed to a token for
      # that fixing.
      Context = Struct.new(:optional, :exact, :rule, :fixed, :path, :fields, :nested,
                           :discretionary)

      attr_reader :block, :patterns, :lines, :variables

      def initialize(nodes, builder)
        @patterns = []
        @lines = []
        @variables = []
        @strict = false
        @unseen = builder.variables.uses.dup
        @uses = VariableUses.new if builder.variables.any?
        @block = compile_block(nodes, Context.new(false, false, nil, [], []))
        verify_variables if @uses
        patterns.zip(lines) do |pattern, line|
          pattern.update(optional: line.optional, discretionary: line.discretionary)
        end
      end

      def strict? = @strict

      private

      def compile_block(nodes, context)
        context.fields = fields = { members: [], rules: [], uses: [] }
        nodes.each do |node|
          if node.form == :no_other_messages
            fields[:strict] = make_strict(node, context)
          elsif node.message? || !node.rule?
            fields[:members] << compile(node, context)
          else
            fields[:rules] << compile_rule(node, context)
          end
        end
        fields
      end

      def compile(node, context)
        fields = { form: node.form, min: node.count&.min, max: node.count&.max }
        fields[:id] = add_line(node, context) if node.message?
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
        inner.path += [[node, member]] if @uses
        inner
      end

      def compile_rule(rule, context)
        inner = Context.new(context.optional || rule.count.nil? || rule.skippable?, true, rule,
                            context.fixed.dup, [], nil, context.nested)
        fixings = fixings_of(rule, context)
        inner.fixed += fixings
        id = add_subject(rule, inner) if rule.call
        up_to = add_ending(rule, inner) if rule.up_to
        fields = { form: rule.form, id:, up_to:, min: rule.count&.min, max: rule.count&.max }
        # A `for_each` around the call takes its values from any message, during a call or not.
        inner.nested ||= rule.form == :during_each && context.fixed.empty?
        use(rule.followed, id, inner) if rule.followed
        fields[:block] = compile_block(rule.members, inner)
        fixings.each { |fixing| @uses.expect_use_of(fixing, fixing.first, rule) }
        rule.variable ? fields.update(variable: number_of(rule.variable)) : fields
      end

      def add_subject(rule, context)
        id = add_call(rule, rule.call, context)
        lines[id].discretionary = rule.count.nil? || rule.skippable?
        id
      end

      # Each variable that the rule fixes, with the rule.
      def fixings_of(rule, context)
        return [[rule.variable, rule]] if rule.variable

        names = rule.call.variables.reject { |name| fixing_of(name, context) }
        return names.map { |name| [name, rule] } if rule.form != :outside || names.empty?

        refuse("outside cannot set #{names.first}, since its block is for when there is no call. " \
               "Fix it with for_each.", rule)
      end

      # The message of `up_to` need never come, and it sets no variable.
      def add_ending(rule, context)
        inner = context.dup
        inner.optional = inner.discretionary = true
        inner.fields = { uses: [] }
        id = add_call(rule, rule.up_to, inner)
        return id if inner.fields[:uses].empty?

        refuse("up_to can use only the variables that its call or a rule around it has fixed. " \
               "Use the variable in the call too, or write a pattern.", rule.up_to)
      end

      def add_call(rule, call, context)
        if call.members
          refuse("the call of #{rule.form} cannot have a during. Put its lines in the rule.", call)
        end
        fix = rule.form == :outside ? "Remove it." : "Count the calls with #{rule.form}(call, 2)."
        refuse("the call of #{rule.form} cannot have a count. #{fix}", call) if call.count
        id = add_line(call, context)
        patterns[id][:holds_others] = true
        id
      end

      def add_line(node, context)
        unless node.receiver
          refuse("this #{node.form} has no receiver. Add .to(participant).", node)
        end
        id = lines.size
        lines << line_for(node.freeze, context)
        pattern = @uses ? Pattern.new(node) { |term| use(term, id, context) } : Pattern.new(node)
        patterns << pattern.to_h.update(holds_others: !node.members.nil?, nested: context.nested)
        id
      end

      def line_for(node, context)
        Line.new(node, context.optional || node.count&.min&.zero?,
                 context.exact || !node.count.nil?, context.rule, context.nested,
                 context.discretionary || node.count&.min&.zero?)
      end

      # The number of the variable that a term is. Inside `for_each(order)`, a bare `order` is one.
      def use(term, id, context)
        @unseen.delete_if { |other| other.equal?(term) }
        name = Variable === term ? term.variable : each_of(term, context)
        return unless name

        fixing = fixing_of(name, context)
        @uses.add(VariableUses::Use.new(name, lines[id].expectation, context.path, context.fields),
                  fixing)
        context.fields[:uses] << { id:, variable: number_of(name) } unless fixing
        number_of(name)
      end

      def each_of(term, context)
        found, = context.fixed.reverse_each.find do |name, rule|
          rule.variable && name.subject.equal?(term)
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
        if context.fixed.any? { |_, rule| rule.variable }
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
