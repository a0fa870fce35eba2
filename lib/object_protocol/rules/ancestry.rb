# frozen_string_literal: true

class ObjectProtocol
  # Lets the ready-made rules recognise a library's classes by their names, which loads nothing and
  # sends the object no message.
  module Ancestry
    CLASS = Kernel.instance_method(:class)
    ANCESTORS = Module.instance_method(:ancestors)
    NAME = Module.instance_method(:name)

    class << self
      # The names of the object's class, and of all that is above that.
      def names_of(object) = names_above(CLASS.bind_call(object))

      def names_above(mod) = ANCESTORS.bind_call(mod).filter_map { |one| NAME.bind_call(one) }
    end
  end

  private_constant :Ancestry
end
