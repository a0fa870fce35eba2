# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # The methods that follow `send_to(...)`, in every framework.
    module Chain
      # Each is a list of calls in their order. There are several after `and`.
      attr_reader :sequences

      def initialize(sequences)
        @sequences = sequences
      end

      # After `and_then`, the chain speaks of the later call.
      [*Call::CHAIN, *Call::HABITS.keys].each do |method|
        module_eval <<~RUBY, __FILE__, __LINE__ + 1
          def #{method}(...)                                    # def with(...)
            refuse_after_and(:#{method}) if @sequences.size > 1 #   refuse_after_and(:with) if ...
            @sequences.first.last.#{method}(...)                #   @sequences.first.last.with(...)
            self                                                #   self
          end                                                   # end
        RUBY
      end

      # The other's calls must come after this one's.
      def and_then(other)
        refuse_block if block_given?
        refuse_after_and(:and_then) if @sequences.size > 1
        unless Chain === other && other.sequences.one?
          Mistake.wrong_type(other, "a send_to. To combine other matchers, write .and.")
        end
        @sequences = [@sequences.first + other.sequences.first.map(&:dup)]
        self
      end

      # The other's calls must come too, in any order. An `only` allows the calls of both.
      def and(other)
        refuse_block if block_given?
        Mistake.wrong_type(other, "a send_to.") unless Chain === other
        self.class.new(@sequences + other.sequences)
      end

      # Otherwise rspec-mocks' old `stub`, which every object has, would stub the matcher.
      def stub(*) = Mistake.raise(DefinitionError, "send_to has no .stub; did you mean .stubbed?")

      def description
        words = @sequences.map do |calls|
          wording = Wording.new(Script.new(calls, false))
          calls.map { |call| wording.of(call) }.join(", and then ")
        end
        words.join(" and ")
      end

      def inspect = "#<#{description}>"

      private

      def refuse_block = Mistake.dropped_block("send_to", Call::PLACE_FOR_CODE)

      def refuse_after_and(method)
        Mistake.raise(DefinitionError, ".#{method} cannot follow .and(...), which has several " \
                                       "calls. Write it after the send_to that it is meant for.")
      end

      def method_missing(method, *)
        near = Spelling.nearest(method, [:and_then, *Call::CHAIN])
        return super unless near

        Mistake.raise(DefinitionError, "send_to has no .#{method}; did you mean .#{near}?")
      end

      def respond_to_missing?(*) = false
    end

    # What `send_to` gives where it need not be a matcher.
    class PlainChain
      include Chain
    end
  end
end
