# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # What {ObjectProtocol.any_instance_of} returns.
    class AnyInstance
      # Their instances have no identity of their own, or include the objects that do the watching.
      UNWATCHABLE = [
        NilClass, TrueClass, FalseClass, Numeric, Integer, Float, Symbol, BasicObject, Object, Module, Class
      ].freeze

      attr_reader :klass

      def initialize(klass)
        @klass = klass
        refuse("needs a class. To watch this one object, bind it by itself.") unless Class === klass
        return unless UNWATCHABLE.any? { |unwatchable| unwatchable.equal?(klass) }

        refuse("cannot be watched. Bind a class of your own that uses these values.")
      end

      def inspect = "any_instance_of(#{Mistake.show(klass)})"

      private

      def refuse(reason) = Mistake.raise(BindingError, "#{inspect} #{reason}")
    end
  end
end
