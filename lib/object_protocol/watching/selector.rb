# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # A participant that is not given as one object: what {ObjectProtocol.any_instance_of},
    # {ObjectProtocol.any_equal_to} and {ObjectProtocol.constant} return.
    class Selector
      # Their instances have no identity of their own, or include the objects that do the watching.
      UNWATCHABLE = [NilClass, TrueClass, FalseClass, Integer, Float, Symbol, Class, Binding].freeze

      class << self
        def instances_of(mod, optional:, doubles:)
          source = "any_instance_of(#{Mistake.show(mod)})"
          fields = { kind: :instances, doubles: doubles_for(doubles, source) }
          return new(source, **fields, **by_name(mod, optional, source)) if String === mod

          unless Module === mod
            refuse(source,
                   "needs a class or a module. To watch this one object, bind it by itself.")
          end
          refuse(source, "is never absent. Give it the name, as a String.") if optional
          unless can_watch?(:instances, mod)
            refuse(source, "cannot be watched, since Ruby's own values have it too. " \
                           "Bind a class or module of your own.")
          end
          new(source, **fields, subject: mod)
        end

        def equal_to(record)
          source = "any_equal_to(#{Mistake.show(record)})"
          klass = Reflection.class_of(record)
          if !Native.watchable?(record) || Module === record || !can_watch?(:equal, klass)
            refuse(source, "cannot be watched. Give it a record or another object that has " \
                           "copies, or bind this one by itself.")
          end
          new(source, kind: :equal, subject: klass, record:)
        end

        def constant(name, optional:)
          source = "constant(#{Mistake.show(name)})"
          new(source, kind: :object, **by_name(name, optional, source))
        end

        # For `send_to`, under which a class's subclasses count as that class.
        def lineage(klass) = new(Mistake.show(klass), kind: :object, subject: klass).inclusive

        def can_watch?(kind, subject)
          return Native.watchable?(subject) if kind == :object

          Module === subject && Native.below(UNWATCHABLE, [subject]).empty?
        end

        private

        def by_name(name, optional, source)
          unless String === name && name.valid_encoding? && Constant::NAME.match?(name)
            refuse(source, %(needs the name of a constant, as a String such as "Admin::Order". ) \
                           "To watch one object, bind it by itself.")
          end
          constant = Constant.named(name)
          { constant:, optional: flag(optional, :optional, source) }
        end

        def doubles_for(wanted, source)
          return unless flag(wanted, :doubles, source)

          Frameworks.class_of_doubles ||
            refuse(source, %(needs rspec-mocks for doubles: true. Require "rspec/mocks" first.))
        end

        def flag(value, keyword, source)
          return value if [true, false].include?(value)

          Mistake.wrong_type(value, "a value for #{keyword}: of #{source}. Write true or false.")
        end

        def refuse(source, reason) = Mistake.raise(BindingError, "#{source} #{reason}")
      end

      # {Part} describes these.
      attr_reader :constant, :optional, :record, :doubles

      def initialize(source, kind:, subject: nil, **details)
        @source = source
        @kind = kind
        @subject = subject
        @is_inclusive = details.fetch(:inclusive, false)
        @constant, @optional, @record, @doubles =
          details.values_at(:constant, :optional, :record, :doubles)
      end

      # In a protocol, an object that is bound by itself is not among any instances, and a class
      # does not stand for its subclasses. In this copy both hold.
      def inclusive
        Selector.new(@source, kind: @kind, subject: @subject, constant:, optional:, record:,
                              doubles:, inclusive: true)
      end

      def inclusive? = @is_inclusive

      def to_part(name) = Part.new(name, @kind, @subject, self)

      def without_name = Selector.new(@source, kind: @kind, doubles:, inclusive: inclusive?)

      def inspect = @source
    end
  end
end
