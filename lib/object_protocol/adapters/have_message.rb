# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # `expect(execution).to have_message`: a protocol of one expectation, built when the names are
    # known.
    class HaveMessage < Matcher
      def initialize(names, location, block)
        super()
        @names = names
        @location = location
        @parties = {}
        @chain = []
        refuse_block if block
        define(:sends, [])
      end

      # The sender, by name or as the object itself.
      def from(participant, &block) = party(:from, participant, block)

      # The receiver, by name or as the object itself.
      def to(participant, &block) = party(:to, participant, block)

      [*Definition::Constraints::CHAIN, *Definition::Constraints::HABITS.keys].each do |method|
        define_method(method) do |*arguments, &block|
          refuse_block if block
          @chain << [method, arguments]
          define(:sends, []) # so that a mistake is raised at once
          self
        end
        ruby2_keywords method
      end

      def matches?(execution, &block) = check(:sends, execution, block)

      def does_not_match?(execution, &block) = check(:never_sends, execution, block)

      def description
        lines = Printing::Lines.new(nil, 80)
        expectation = define(:sends, []).messages.first
        constraints = lines.expectation(expectation)
          .delete_prefix("anyone.sends(#{lines.names(expectation)})")
        parties = @parties.sort.map do |role, party|
          " #{role} #{Symbol === party ? party : lines.who(party)}"
        end
        "have message #{lines.names(expectation)}#{parties.join}#{constraints.sub(".", " ")}"
      end

      private

      def method_missing(method, *)
        near = Spelling.nearest(method, [:from, :to, *Definition::Constraints::CHAIN])
        if near
          Mistake.raise(DefinitionError,
                        "have_message has no .#{method}; did you mean .#{near}?")
        else
          super
        end
      end

      def respond_to_missing?(*) = false

      def party(role, participant, block)
        refuse_block if block
        if @parties.key?(role)
          Mistake.raise(DefinitionError, "this matcher already has its .#{role}. Keep one.")
        end
        @parties[role] = String === participant ? participant.to_sym : participant
        self
      end

      def check(form, execution, block)
        refuse_block if block
        log = Checking.log_of(execution)
        names = %i[from to].map { |role| name_in(log, @parties[role]) if @parties.key?(role) }
        @result = Checking.afterwards(define(form, names), log)
        @result.passes?(true)
      end

      def name_in(log, party)
        name = Symbol === party ? party : log.cast.own_name_of(party)
        Checking.expect_names([name || Mistake.show(party)], log)
        name
      end

      def define(form, names)
        Definition.build(names.compact.uniq) do |builder|
          sender, receiver = names.values_at(0, 1).map do |name|
            builder.stand_ins.fetch(name) { builder.anyone }
          end
          expectation = builder.expect(form, sender, @names, @location, nil)
          expectation.receiver = receiver
          @chain.each { |method, arguments| expectation.public_send(method, *arguments) }
        end
      end

      def refuse_block
        Mistake.raise(DefinitionError,
                      "have_message would ignore this block. Use .with(->(value) { }).")
      end
    end
  end
end
