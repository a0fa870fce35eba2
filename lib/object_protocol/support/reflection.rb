# frozen_string_literal: true

class ObjectProtocol
  # Asks about a user's object without trusting it to have, or honestly answer, Ruby's own methods.
  module Reflection
    KERNEL = %i[
      clone dup instance_variables instance_variable_get instance_variable_set is_a? method public_methods respond_to?
    ].to_h { |name| [name, Kernel.instance_method(name)] }.freeze
    ID = BasicObject.instance_method(:__id__)
    PUBLIC = Module.instance_method(:public_method_defined?)

    class << self
      def call(object, name, *arguments) = Native.quietly { KERNEL.fetch(name).bind_call(object, *arguments) }

      def same?(one, other) = Native.same?(one, other)

      def id_of(object) = ID.bind_call(object)

      # An error's class and message, however broken that is.
      def describe(error)
        "#{class_name_of(error)} (#{Text.clip(error.message.lines.first.to_s.chomp.inspect, 200)})"
      rescue StandardError
        "#{class_name_of(error)} (its message is broken)"
      end

      def class_of(object) = Native.class_of(object)

      # `nil` for a module that no constant leads to.
      def name_of(mod)
        name = Native.name_of(mod)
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
      def record?(object) = Native.answers?(object, :init_with_attributes) && Native.answers?(object, :persisted?)

      def written_in_ruby?(object, name)
        path, = method_of(object, name)&.source_location
        !path.nil? && !path.start_with?("<internal:")
      end
    end
  end
end
