# frozen_string_literal: true

class ObjectProtocol
  # Asks about a user's object without trusting it to have, or honestly answer, Ruby's own methods.
  module Reflection
    KERNEL = %i[
      clone dup instance_variables instance_variable_get instance_variable_set is_a? method
      public_methods respond_to?
    ].to_h { |name| [name, Kernel.instance_method(name)] }.freeze
    PUBLIC = Module.instance_method(:public_method_defined?)
    SUBCLASSES = Class.instance_method(:subclasses)

    class << self
      def call(object, name, *arguments)
        Quiet.run { KERNEL.fetch(name).bind_call(object, *arguments) }
      end

      def variable_of(object, name) = Native.variable_of(object, name)

      def same?(one, other) = Native.same?(one, other)

      def watchable?(object) = Native.watchable?(object)

      # Whether it has such a method, public or not, other than the one that every object has.
      def own_method?(object, name) = Native.defines?(object, name)

      # Whether it has a public method of this name. It is sent no message.
      def answers?(object, name) = Native.answers?(object, name)

      # The module's instance method, past any wrapper of ours, or `nil`.
      def real_method(mod, name) = Native.real_method(mod, name)

      # Whether the object is the participant of this name, in the check that is comparing it.
      def plays?(object, name) = Native.plays?(object, name)

      def ancestors_of(mod) = Native.ancestors_of(mod)

      # The names of the object's class and of all above it. So a library's classes can be
      # recognised without being loaded.
      def ancestry_of(object) = ancestors_of(class_of(object)).filter_map { any_name_of(_1) }

      # Those of the classes that are, or have, one of the modules.
      def below(classes, modules) = Native.below(classes, modules)

      def id_of(object) = Native.id_of(object)

      # An error's class and message, however broken that is.
      def describe(error)
        Quiet.run do
          first_line = error.message.lines.first.to_s.chomp
          "#{class_name_of(error)} (#{Text.clip(first_line.inspect, 200)})"
        rescue Mishap
          "#{class_name_of(error)} (its message is broken)"
        end
      end

      def class_of(object) = WeakReference === object ? object.klass : Native.class_of(object)

      # Even the name that it has inside an anonymous module.
      def any_name_of(mod) = Native.name_of(mod)

      # `nil` for a module that no constant leads to.
      def name_of(mod)
        name = any_name_of(mod)
        name unless name&.start_with?("#")
      end

      def class_name_of(object) = name_of(class_of(object)) || "an anonymous class"

      # The method, public or not, or `nil`.
      def method_of(object, name)
        call(object, :method, name) if call(object, :respond_to?, name, true)
      rescue NameError
        nil
      end

      # Recognised by its methods, since naming the class would load ActiveRecord.
      def record?(object)
        Native.answers?(object, :init_with_attributes) && Native.answers?(object, :persisted?)
      end

      # Whether the application or a gem gave the class its `eql?`, as ActiveRecord does.
      def own_equality?(klass)
        method = Native.real_method(klass, :eql?)
        return false unless method

        path, = method.source_location
        return !Project.current.rubys_file?(path) if path

        # A native method may be the application's alias of `==`.
        method.original_name != :eql? && users_module?(method.owner)
      end

      # Whether it was first defined outside Ruby and installed gems. One with no name may have
      # been.
      def users_module?(mod)
        name = name_of(mod)
        return true unless name

        path = Originals.file_of_constant(name)
        !path.nil? && Project.current.users_file?(path)
      rescue NameError, TypeError
        true
      end

      def written_in_ruby?(object, name)
        path, = method_of(object, name)&.source_location
        !path.nil? && !path.start_with?("<internal:")
      end
    end
  end
end
