# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # The `self` of a protocol's block. Being a BasicObject, it lets a participant be called
    # `system` or `method`, and passes what it does not know to the code around the block.
    class Scope < BasicObject
      # These act on their own receiver or their caller's frame, so they cannot be passed on.
      FROM_KERNEL = %i[send public_send method tap then lambda eval binding block_given?
                       __dir__].freeze
      FROM_KERNEL.each { |name| define_method(name, ::Kernel.instance_method(name)) }
      NO_OPTIONS = {}.freeze

      class << self
        # A rule's block gets `options` in place of stand-ins.
        def evaluate(builder, block, options = nil)
          builder.location = Places.of_block(block)
          consider_locals(builder, block)
          run(builder, block, options ? [] : stand_ins_for(block, builder.stand_ins), options)
        ensure
          builder.impostors.finish
        end

        # A block that was written elsewhere, as in a helper, gets a scope around its own `self`.
        def run(builder, block, stand_ins = [], options = nil)
          outer = binding_of(block)&.receiver
          if Scope === outer && Reflection.variable_of(outer, :@__builder).equal?(builder)
            return block.call(*stand_ins)
          end

          scope = new(builder, Surroundings.new(builder, outer))
          copy_variables(outer, scope) { |value| builder.impostors.consider(value) }
          (builder.names & FROM_KERNEL).each do |name|
            (class << scope; self; end).undef_method(name)
          end
          scope.instance_exec(*stand_ins, **(options || NO_OPTIONS), &block)
        end

        private

        def binding_of(block)
          block.binding
        rescue ::ArgumentError # a block with no Ruby source
          nil
        end

        def consider_locals(builder, block)
          locals = binding_of(block)
          return unless locals

          locals.local_variables.each do |name|
            next if name.match?(/\A_\d\z/)

            builder.impostors.consider(locals.local_variable_get(name),
                                       suspected: builder.stand_ins.key?(name))
          end
        end

        # Left unset they would be `nil`, and `with(@amount)` would quietly expect that.
        def copy_variables(outer, scope)
          Reflection.call(outer, :instance_variables).each do |name|
            next if name.start_with?("@__")

            value = Reflection.call(outer, :instance_variable_get, name)
            yield Reflection.call(scope, :instance_variable_set, name, value)
          end
        end

        # Parameters that are all named after participants get those, in whatever order they stand.
        def stand_ins_for(block, stand_ins)
          return [] if block.arity.zero? && block.parameters.empty?

          named = block.parameters.map { |kind, name| stand_ins[name] unless kind == :rest }
          named.all? ? named : stand_ins.values
        end
      end

      def initialize(builder, surroundings)
        @__builder = builder
        @__surroundings = surroundings
      end

      # One after another.
      def in_order(&block) = @__builder.group(:in_order, nil, block)

      # All, in any order. A nested group, once begun, ends before another member begins.
      def in_any_order(&block) = @__builder.group(:in_any_order, nil, block)

      # All, interleaved freely.
      def in_parallel(&block) = @__builder.group(:in_parallel, nil, block)

      # Exactly one member.
      def one_of(&block) = @__builder.group(:one_of, nil, block)

      # The whole block, or none of it.
      def optionally(&block) = @__builder.group(:optionally, Count.new(0, 1), block)

      # Whole rounds of the block.
      def repeatedly(rounds = (1..), &block)
        @__builder.group(:repeatedly, Count.of_rounds(rounds), block)
      end

      # Every message between two different participants needs its place.
      def no_other_messages
        return @__builder.forbid_other_messages unless defined?(yield)

        Mistake.raise(DefinitionError,
                      "no_other_messages takes no block. Write it on a line of its own.")
      end

      # Any sender, outsiders and the test included.
      def anyone(&block) = __without_block__(:anyone, block) || @__builder.anyone

      # Any name that is not housekeeping.
      def any_message(&block) = __without_block__(:any_message, block) || StandIn::ANY_MESSAGE

      private

      def __without_block__(name, block)
        return unless block

        fix = "Put parentheses around the name, as in .to(#{name}).during { ... }."
        Mistake.dropped_block(name, fix, DefinitionError)
      end

      ruby2_keywords def method_missing(name, *arguments, &block)
        stand_in = @__builder.stand_ins[name] if arguments.empty?
        return __without_block__(name, block) || stand_in if stand_in

        @__surroundings.answer(name, arguments) do |helper|
          helper.__send__(name, *arguments, &block)
        end
      end

      def respond_to_missing?(name, _include_private) = @__builder.stand_ins.key?(name)
    end
  end
end
