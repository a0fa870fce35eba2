# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # What `stubbed` answers with: a value, or whatever a block gives.
    class Stub
      attr_reader :value, :block

      class << self
        # One stub answers every call of its method, so a second answer would be dropped in silence.
        def refuse_rivals(calls)
          calls.select(&:stub).combination(2) do |earlier, later|
            next unless earlier.name == later.name && same_receiver?(earlier, later)
            next if earlier.stub.same_answer?(later.stub)

            text = "#{later.name.inspect} is stubbed with two answers, and a stub answers every " \
                   "call, whatever its arguments. Keep one .stubbed, with a block that chooses."
            Mistake.raise(DefinitionError, text, later.location)
          end
        end

        private

        # `any_instance_of` makes a new object each time that it is written.
        def same_receiver?(one, other)
          cast = Watching::Cast.new(%i[one other], { one: one.receiver, other: other.receiver })
          cast.part(:one).same_as?(cast.part(:other))
        end
      end

      # `values` has the one value, or none.
      def initialize(values, block)
        @value = values.first
        @block = block
        @is_bare = values.empty? && block.nil?
      end

      # Whether it was given neither a value nor a block.
      def bare? = @is_bare

      def same_answer?(other)
        return block.equal?(other.block) if block || other.block

        Reflection.same?(value, other.value) || Quiet.run { value == other.value }
      end
    end
  end
end
