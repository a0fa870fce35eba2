# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # What {ObjectProtocol.any_instance_of} and {ObjectProtocol.any_equal_to} return.
    class AnyInstance
      # Their instances have no identity of their own, or include the objects that do the watching.
      UNWATCHABLE = [NilClass, TrueClass, FalseClass, Integer, Float, Symbol, Class, Binding].freeze

      def self.equal_to(record)
        return new(Reflection.class_of(record), [record]) if Native.watchable?(record) && !(Module === record)

        Mistake.raise(BindingError, "any_equal_to(#{Mistake.show(record)}) cannot be watched. Give it a record or " \
                                    "another object that has copies, or bind this one by itself.")
      end

      # `equal` is empty, or holds the record.
      def initialize(mod, equal = [])
        @module = mod
        @equal = equal
        refuse("needs a class or a module. To watch this one object, bind it by itself.") unless Module === mod
        return if Native.below(UNWATCHABLE, [mod]).empty?

        refuse("cannot be watched, since Ruby's own values have it too. Bind a class or module of your own.")
      end

      def to_part(name) = { name:, kind: @equal.empty? ? :instances : :equal, subject: @module, record: @equal.first }

      def inspect
        @equal.empty? ? "any_instance_of(#{Mistake.show(@module)})" : "any_equal_to(#{Mistake.show(@equal.first)})"
      end

      private

      def refuse(reason) = Mistake.raise(BindingError, "#{inspect} #{reason}")
    end
  end
end
