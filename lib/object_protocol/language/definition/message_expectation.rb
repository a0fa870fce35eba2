# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # `a.sends(:m).to(b)`, or one of its two negative forms.
    class MessageExpectation
      include Constraints

      # `form` is `:sends`, `:doesnt_send` or `:never_sends`. `names` is `nil` for `any_message`.
      attr_accessor :receiver
      attr_reader :form, :sender, :names, :location

      # What `during` holds, or `nil`.
      attr_reader :members

      # A {Kind::Use} if it names a kind, or else `nil`. It then has the names of all the kind's
      # forms, and anyone for its receiver.
      attr_reader :kind_use

      def initialize(builder, form, sender, names, location)
        @builder = builder
        @form = form
        @sender = sender
        @location = location
        @receiver = @members = @kind_use = nil
        clear_constraints
        @names = Kind === names.first ? take_kind(names) : names_from(names)
      end

      # Names the receiver.
      def to(stand_in, &block)
        mistake("#{kind.inspect} has its own receivers. Remove the .to.") if kind
        amend(:to, receiver, block)
        @receiver = @builder.participant(stand_in, ".to", location)
        self
      end

      # The block's expectations are met, in order, on the same thread, before this message returns.
      def during(&block)
        Mistake.no_block("during") unless block
        amend(:during, members, nil)
        if form != :sends
          mistake("#{form} cannot have a during block, since its message never comes. Use sends.")
        end
        @members = @builder.fill(:during, block)
        self
      end

      def with(...)
        mistake("#{kind.inspect} has its own arguments. Use .when { |sent| ... }.") if kind
        super
      end

      def kind = kind_use&.kind

      # The lines that have its receivers and its names: those of its kind, or else itself.
      def forms = kind_use ? kind_use.forms : [self]

      def message? = true

      # The stand-in or variable that the sender names.
      def sending_party = OnBehalfOf === sender ? sender.party : sender

      def negative? = form != :sends || count&.max&.zero? || false

      # Whether it only forbids, as `at_most` does too. A misspelt one would always hold.
      def upper_bound? = negative? || (!count&.max.nil? && count.min.zero?)

      # All that it compares arguments, outcomes and the value of its condition with.
      def values = [*argument_list&.values, *outcome&.values, *[giving].compact]

      # The {Variable::Name} of each variable in it.
      def variables
        terms = [sending_party, receiver, *Variables.parts_of(values)]
        terms.grep(Variable).map(&:variable).uniq(&:__id__)
      end

      def to_rspec_matcher_failure_message_lines = Printing::Bracketed.listing(self)

      def inspect = "#<#{Quiet.run { Printing::Lines.new(nil, 120).expectation(self) }}>"

      # For a form of a kind: the filter must hold too.
      def narrow(filter)
        earlier = condition
        @condition = lambda do |sent|
          [*earlier, filter].all? do |block|
            block.parameters.empty? ? block.call : block.call(sent)
          end
        end
      end

      # Becomes the line for a call of the short form.
      def take_constraints(call, count)
        @argument_list = call.argument_list
        @outcome = call.outcome
        @condition = call.condition
        @giving = call.giving
        @block = call.block
        @count = count
      end

      # Turns a copy into a line of another protocol. The block translates each term and value.
      def move_to(builder, members, &)
        @builder = builder
        @members = members
        @sender = yield sender
        @receiver = yield receiver
        @argument_list = argument_list&.map_values(&)
        @outcome = outcome&.map_values(&)
        @giving = yield giving
        @kind_use &&= kind.use_in(builder)
        self
      end

      def refuse_block
        mistake("this block would be ignored. Write .during { } for what happens inside the " \
                "call, .with_block to expect a block, or .with(->(value) { }) to test an argument.")
      end

      private

      def take_kind(given)
        kind = given.first
        mistake("a kind stands alone. Write a line for each.") unless given.one?
        unless StandIn === sender
          mistake("#{sender} cannot send a kind. Write anyone, code_in or a participant.")
        end
        @kind_use = kind.use_in(@builder)
        @receiver = @builder.anyone
        forms.flat_map(&:names).uniq.freeze if forms.all?(&:names)
      end

      def names_from(given)
        return if given.size == 1 && StandIn::ANY_MESSAGE.equal?(given.first)

        if given.empty?
          mistake("this expectation names no message. Give it a Symbol, or any_message.")
        end
        given.each_with_index do |name, index|
          next if Symbol === name || String === name

          fix = "Use a Symbol, or any_message."
          fix = "Arguments go in .with(#{Mistake.show(name)})." if index.positive?
          mistake("#{Mistake.show(name)} cannot name a message. #{fix}")
        end
        given.map(&:to_sym).uniq.freeze
      end

      def amend(part, earlier, block)
        @builder.ensure_open
        refuse_block if block
        if earlier
          mistake("this expectation already has its .#{part}. Keep one, or write a second " \
                  "expectation.")
        end
      end

      def mistake(text) = Mistake.raise(DefinitionError, text, frozen? ? nil : location)
    end
  end
end
