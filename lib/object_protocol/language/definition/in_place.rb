# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # The participants that a protocol has written in its lines, and so needs no binding for. Each
    # is named by its source, such as `any_instance_of(Kernel)`.
    class InPlace
      # From each name to its selector.
      attr_reader :selectors

      def initialize(builder)
        @builder = builder
        @selectors = {}
        @stand_ins = {}
      end

      # The same one for a selector that is written twice.
      def stand_in_for(selector)
        source = selector.inspect
        name = source.to_sym
        # Two classes may be shown alike, if they have no names.
        name = :"#{name} " until free_for?(name, selector)
        @selectors[name] ||= selector.in_place
        @stand_ins[name] ||= StandIn.new(@builder, name)
      end

      def stand_in_named(name) = @stand_ins[name]

      def code?(stand_in) = @selectors[stand_in.name]&.code? || false

      private

      # Each `code_in` has a subject of its own, but its source says all.
      def free_for?(name, selector)
        known = @selectors[name]
        known.nil? || known.code? || known.same_as?(selector)
      end
    end
  end
end
