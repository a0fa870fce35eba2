# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # What an expectation and `have_message` can ask beside who sends which message to whom.
    module Constraints
      # The methods that a user calls.
      CHAIN = %i[
        with with_block without_block returning raising when once twice thrice exactly at_least
        at_most times time reported_as described_as
      ].freeze

      # What users of rspec-mocks write out of habit, and the fix.
      HABITS = {
        never: "Write never_sends, or not_to have_message.",
        ordered: "Remove it: a protocol is in order already.",
        and_return: "To check the real value, write .returning(value).",
        and_raise: "To check the real error, write .raising(error).",
        and_call_original: "Remove it: the real method always runs."
      }.freeze

      # Each is `nil` when it is left open.
      attr_reader :argument_list, :outcome, :count, :condition, :giving, :block, :wording,
                  :describer

      # These arguments. `with(k: 1)` wants keywords; `with({k: 1})` takes either form.
      def with(*values, **keywords, &block)
        amend(:with, argument_list, block)
        @argument_list = Arguments.new(values, keywords) { |problem| mistake(problem) }
        self
      end

      # A block was passed.
      def with_block(&block) = expect_block(true, block)

      # No block was passed.
      def without_block(&block) = expect_block(false, block)

      # The call returned this. It checks; it never stubs.
      def returning(value, &block) = ending(Outcome.new(:returning, [value]), block)

      # The call raised this. It checks; it never stubs.
      def raising(error, message = nil, &block)
        ending(Outcome.new(:raising, [error, *[message].compact]) { |problem| mistake(problem) },
               block)
      end

      # The block, which is given the message, is true at the moment of sending.
      # With `giving`, its value must match that pattern too, which can set variables.
      def when(giving: nil, &block)
        Mistake.no_block("when") unless block
        amend(:when, condition, nil)
        @condition = block
        @giving = giving
        self
      end

      # What a finding says has happened, such as "never closed". The value follows these words.
      def reported_as(words, &block)
        amend(:reported_as, wording, block)
        unless String === words && !words.empty?
          mistake(%(.reported_as needs a few words, such as "never closed".))
        end
        @wording = -words
        self
      end

      # Words an enforced protocol's finding. The block is given the message while it is being sent,
      # and returns a Hash with any of `subject`, `value`, `summary`, `note`, `advice` and `within`.
      def described_as(&block)
        Mistake.no_block("described_as") unless block
        amend(:described_as, describer, nil)
        @describer = block
        self
      end

      def exactly(number, &block) = counted(:exactly, number, block)
      def at_least(number, &block) = counted(:at_least, number, block)
      def at_most(number, &block) = counted(:at_most, number, block)
      def once(&block) = counted(:exactly, 1, block)
      def twice(&block) = counted(:exactly, 2, block)
      def thrice(&block) = counted(:exactly, 3, block)

      # Only for reading well.
      def times(&block)
        amend(:times, nil, block)
        count ? self : mistake(".times has no number. Write .exactly(n).times.")
      end
      alias time times

      HABITS.each do |method, fix|
        define_method(method) { |*| mistake("there is no .#{method} here. #{fix}") }
      end

      def block? = @block == true

      private

      def clear_constraints
        @argument_list = @outcome = @count = @condition = @giving = @block = nil
        @wording = @describer = nil
      end

      def expect_block(wanted, block)
        amend(:with_block, nil, block)
        mistake("no message is both with_block and without_block. Keep one.") if @block == !wanted
        @block = wanted
        self
      end

      def method_missing(method, *)
        near = Spelling.nearest(method, [:to, :during, *CHAIN])
        fix = near ? "did you mean .#{near}?" : "it has .#{CHAIN.join(", .")}."
        mistake("an expectation has no .#{method}; #{fix}")
      end

      def respond_to_missing?(*) = false

      def ending(wanted, block)
        amend(outcome&.ending, outcome, block)
        @outcome = wanted
        self
      end

      def counted(method, number, block)
        amend(:count, nil, block)
        if form != :sends
          mistake("a negative expectation cannot have a count. Expect at_most(n) instead.")
        end
        if count
          mistake("this expectation already has a count. Keep one; for a range, use " \
                  "repeatedly(2..4) { }.")
        end
        @count = Count.of_messages(method, number)
        self
      end
    end
  end
end
