# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Collects expectations while a protocol's block runs.
    class Builder
      # A block that is being run: the word that it belongs to, and its lines so far.
      Open = Struct.new(:form, :nodes)
      CLAUSES = %i[for_each during_each outside whenever].freeze
      NO_SELECTORS = {}.freeze

      attr_reader :names, :stand_ins, :impostors, :variables

      # What its kinds need of libraries, and blocks that give doubts when a run has ended.
      attr_reader :reliances, :last_doubts

      # Where the block was written.
      attr_accessor :location

      # The extension's follower of queries, if a kind needs one.
      attr_accessor :follower

      # The rule and the options that the block is run for, or `nil`.
      attr_accessor :origin

      def initialize(names)
        @names = names
        @stand_ins = names.to_h { |name| [name, StandIn.new(self, name)] }
        @open = [Open.new(:protocol, [])]
        @impostors = Impostors.new
        @variables = Variables.new
        @matchers = []
        @reliances = {}
        @last_doubts = []
        @location = @follower = @origin = @in_place = nil
      end

      def in_place = @in_place ||= InPlace.new(self)

      # From the name of each participant that is written in place to its selector.
      def selectors = @in_place ? @in_place.selectors : NO_SELECTORS

      def anyone = StandIn.new(self, nil)

      def open? = !@open.empty?

      def ensure_open
        unless open?
          refuse("a protocol cannot change once it is defined. Write this inside its block.")
        end
      end

      # Returns a stand-in of this protocol, or its variable, and refuses anything else.
      def participant(given, word, location = nil)
        stand_in = Variable === given ? given.pattern : given
        return given if StandIn === stand_in && stand_ins[given.name].equal?(stand_in)
        return participant(in_place.stand_in_for(given), word) if Selectors.selector?(given)

        refuse_outsider(given, word, location) unless in_place?(stand_in)
        if in_place.code?(stand_in)
          refuse("#{given} is only a sender, so #{word} cannot take it. Write " \
                 "#{given}.never_sends(:name).to(receiver).", location)
        end
        given
      end

      def expect(form, sender, names, location, block)
        participant(sender, "a sender", location) if Variable === sender
        expectation = MessageExpectation.new(self, form, sender, names, location)
        expectation.refuse_block if block
        add(expectation)
        expectation
      end

      def group(form, count, block)
        Mistake.no_block(form) unless block
        group = Group.new(form, fill(form, block), count, Places.of_block(block))
        refuse(group.problem) if group.problem
        add(group)
      end

      def clause(form, subject, count, location, block)
        Mistake.no_block(form) unless block
        add(Clause.new(form, fill(form, block), count, location, subject))
      end

      # A clause's call was added as a line when it was written.
      def take_back(call, word)
        unless MessageExpectation === call && call.form == :sends && !call.frozen?
          refuse("#{word} needs a call, not #{Mistake.show(call)}. Write " \
                 "#{word}(a.sends(:name).to(b)) { ... }.")
        end
        @open.each { |block| block.nodes.delete_if { |member| member.equal?(call) } }
        call
      end

      # The lines of an included protocol keep their order, wherever they are put.
      def add_all(nodes, location)
        strict, nodes = nodes.partition { |node| node.form == :no_other_messages }
        has_clauses = nodes.any? { |node| CLAUSES.include?(node.form) }
        if Group::UNORDERED.include?(@open.last.form) && !has_clauses
          nodes = [Group.new(:in_order, nodes.freeze, nil, location)]
        end
        nodes.each { |node| add(node) }
        forbid_other_messages unless strict.empty?
      end

      # It holds for the whole protocol, or for the clause that it is written in.
      def forbid_other_messages
        ensure_open
        holder = @open.reverse_each.find do |block|
          block.form == :protocol || CLAUSES.include?(block.form)
        end
        members = holder.nodes
        return if members.any? { |member| member.form == :no_other_messages }

        members << Group.new(:no_other_messages, nil, nil, Places.users_frame)
        nil
      end

      # Runs a block, and returns its lines.
      def fill(form, block)
        ensure_open
        ensure_shallow
        @open.push(Open.new(form, members = []))
        begin
          Scope.run(self, block)
        ensure
          @open.pop
        end
        members.freeze
      end

      # Takes note of what the code around the block has answered a name with, and returns it.
      def note_answer(value)
        if Matchers.composable?(value)
          @matchers << [value, Places.users_frame]
        else
          impostors.consider(value)
        end
        value
      end

      # A lambda may hold a matcher unseen, and a bare `be` is only the start of one.
      def stray_matchers(expectations)
        return @matchers if @matchers.empty?

        parts = expectations.flat_map do |expectation|
          Variables.parts_of([*expectation.values, expectation.condition])
        end
        return [] if parts.any?(Proc)

        used = parts.to_h { |part| [part.__id__, true] }
        @matchers.reject do |matcher, _|
          used.key?(matcher.__id__) || ::RSpec::Matchers::BuiltIn::Be === matcher
        end
      end

      # Returns the top level.
      def finish
        variables.make_names_distinct
        @open.pop.nodes.freeze
      end

      private

      def in_place?(stand_in)
        StandIn === stand_in && in_place.stand_in_named(stand_in.name).equal?(stand_in)
      end

      def refuse_outsider(given, word, location)
        shown = Mistake.show(given)
        if Module === given || (String === given && Selectors::NAME.match?(given.scrub))
          written = "To write it in place, use any_instance_of(#{shown}), " \
                    "any_subclass_of(#{shown}) or constant(#{shown})."
        end
        if names.empty?
          refuse("#{word} needs a participant, not #{shown}. " \
                 "#{written || "Write one in place, such as any_instance_of(Order)."}", location)
        end
        list = names.join(", ")
        refuse("#{word} needs one of this protocol's participants (#{list}), not #{shown}. If a " \
               "local variable hides the name, take the stand-ins as block parameters: " \
               "do |#{list}|.#{" #{written}" if written}", location)
      end

      def add(node)
        ensure_open
        parent = @open.last.form
        if node.form == :doesnt_send && Group::UNORDERED.include?(parent)
          refuse("doesnt_send has no before and after inside #{parent}. " \
                 "Put it in an in_order block, or use never_sends.")
        elsif CLAUSES.include?(node.form) && parent != :protocol && !CLAUSES.include?(parent)
          refuse("#{node.form} is a clause, which stands apart from the order, so it cannot be " \
                 "inside #{parent}. Move it to the top of the protocol, or into another clause.")
        end
        @open.last.nodes << node
        nil
      end

      def ensure_shallow
        limit = Limits::CURRENT.nesting
        return if @open.size <= limit

        Mistake.raise(LimitError, "this protocol nests more than #{limit} levels deep. " \
                                  "Flatten it, or raise ObjectProtocol.limits.nesting.")
      end

      def refuse(text, location = nil) = Mistake.raise(DefinitionError, text, location)
    end
  end
end
