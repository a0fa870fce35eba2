# frozen_string_literal: true

require_relative "matcher"

class ObjectProtocol
  module Adapters
    # `expect(execution).to have_message`: a protocol of one expectation, built when the names are known.
    class HaveMessage < Matcher
      def initialize(name, location, block)
        super()
        @name = name
        @location = location
        @parties = {}
        @chain = []
        refuse_block if block
        define(:sends, [])
      end

      # The sender, by name or as the object itself.
      def from(participant) = party(:from, participant)

      # The receiver, by name or as the object itself.
      def to(participant) = party(:to, participant)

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
        lines = Reporting::Lines.new(nil, 80)
        whole = lines.expectation(define(:sends, []).messages.first)
        constraints = whole.delete_prefix("anyone.sends(#{lines.value(@name.to_sym)})")
        parties = @parties.sort.map { |role, party| " #{role} #{Symbol === party ? party : lines.who(party)}" }
        "have message #{lines.value(@name.to_sym)}#{parties.join}#{constraints.sub(".", " ")}"
      end

      private

      def party(role, participant)
        Mistake.raise(DefinitionError, "this matcher already has its .#{role}. Keep one.") if @parties.key?(role)
        @parties[role] = String === participant ? participant.to_sym : participant
        self
      end

      def check(form, execution, block)
        refuse_block if block
        log = Matching::Check.log_of(execution)
        names = %i[from to].map { |role| name_in(log, @parties[role]) if @parties.key?(role) }
        @check = Matching::Check.afterwards(define(form, names), log)
        @check.satisfied?
      end

      def name_in(log, party)
        name = Symbol === party ? party : log.cast.own_name_of(party)
        Matching::Check.expect_names([name || Mistake.show(party)], log)
        name
      end

      def define(form, names)
        Definition.build(names.compact.uniq) do |builder|
          sender, receiver = names.values_at(0, 1).map { |name| builder.stand_ins.fetch(name) { builder.anyone } }
          expectation = builder.add(Definition::MessageExpectation.new(builder, form, sender, @name, @location))
          expectation.__send__(:receiver=, receiver)
          @chain.each { |method, arguments| expectation.public_send(method, *arguments) }
        end
      end

      def refuse_block
        Mistake.raise(DefinitionError, "have_message would ignore this block. Use .with(->(value) { }).")
      end
    end
  end
end
