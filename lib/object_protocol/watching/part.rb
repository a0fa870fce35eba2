# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # One participant: its name, and which objects play it.
    class Part
      NO_NAMES = [].freeze

      # `kind` is `:object`, `:instances`, `:equal`, `:plain_instances`, or `:absent` for a name
      # that nothing has. `subject` is the object, or the class or module.
      attr_reader :name, :kind, :subject

      # The {Selector} that it was bound to, if it was not bound to one object.
      attr_reader :selector

      # Its private and protected methods whose calls count as messages.
      attr_reader :non_public
      # The messages that some line forbids it.
      attr_reader :forbidden

      def initialize(name, kind, subject, selector = nil, non_public = NO_NAMES)
        @name = name
        @kind = kind
        @subject = subject
        @selector = selector
        @non_public = non_public
        @forbidden = NO_NAMES
        @native = nil
      end

      # The {Constant} that it follows, if it is bound by name.
      def constant = selector&.constant

      # For the kind `:equal`.
      def record = selector&.record

      # The class of RSpec's doubles, if those take part too.
      def doubles = selector&.doubles

      # Whether it is fine if nothing ever has its name.
      def optional? = selector&.optional || false

      def single? = kind == :object

      # Whether it outlasts a test, and so can stay wrapped from one to the next.
      def lasting? = !constant.nil? || Module === subject

      def same_in_every_test? = lasting? && kind != :equal

      def without_objects = Part.new(name, kind, subject)

      # If it is bound by name: the same, with what has the name now.
      def as_it_stands
        return self unless constant

        found = Native.quietly { constant.look_up }
        Part.new(name, Selector.can_watch?(kind, found) ? kind : :absent, found, selector,
                 non_public)
      end

      def with_non_public(names) = Part.new(name, kind, subject, selector, names)

      def with_forbidden(names)
        copy = Part.new(name, kind, subject, selector, non_public)
        copy.forbidden = names
        copy
      end

      # The same, bound to an object and not by name.
      def fixed_to(object)
        Part.new(name, kind, object, selector.without_name, non_public).with_forbidden(forbidden)
      end

      # Whether it has such a public method.
      def answers?(method)
        return true if kind == :absent

        single? ? Native.answers?(subject, method) : Native.instances_answer?(subject, method)
      end

      # Whether it has a method of this name other than the one that Ruby gives every object.
      def custom?(method)
        return Native.defines?(subject, method) if single?

        !(Object <= subject.instance_method(method).owner)
      rescue NameError
        false
      end

      # What a misspelt name may have been meant for.
      def method_names
        return [] if kind == :absent
        return subject.public_instance_methods + own_non_public_methods(subject) unless single?

        Reflection.call(subject,
                        :public_methods) + own_non_public_methods(Reflection.class_of(subject))
      end

      def native
        @native ||= Native::Part.new(name, kind, subject, constant&.holder,
                                     kind == :equal ? record : doubles, non_public, forbidden,
                                     selector&.inclusive? || false)
      end

      protected

      attr_writer :forbidden

      private

      def own_non_public_methods(mod)
        all = mod.private_instance_methods + mod.protected_instance_methods
        all - Object.private_instance_methods
      end
    end
  end
end
