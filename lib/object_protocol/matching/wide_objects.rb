# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # Chooses what to wrap of an object that has hundreds of methods from its framework, such as an
    # ActiveRecord record. Wrapping them all would cost more than the test, just to list them.
    module WideObjects
      MOST_ANCESTORS = 32
      MOST_REMEMBERED = 4_096
      PUBLIC_METHODS = Module.instance_method(:public_instance_methods)

      # What is known of one class. `ancestors` is how many it had.
      Survey = Struct.new(:ancestors, :users_modules, :names)

      # Whether a module is the application's, by its id. Finding out is slow, and most protocols
      # are used only once.
      @is_users = {}

      class << self
        # The names to wrap, or `nil` to wrap all. They are the protocol's, those that could be
        # taken for them, and the methods of the application's own classes and modules.
        def names_for(object, definition)
          return if Module === object

          klass = Reflection.class_of(object)
          ancestors = Native.ancestors_of(klass)
          return if ancestors.size <= MOST_ANCESTORS

          survey = survey_of(klass, ancestors, definition)
          survey.names | survey.users_modules.flat_map do |index|
            methods_of(ancestors[index], false)
          end
        end

        private

        def methods_of(mod, inherited) = PUBLIC_METHODS.bind_call(mod, inherited)

        # It refers to no class, so that a protocol in a constant keeps none alive.
        def survey_of(klass, ancestors, definition)
          surveys = definition.derived(:surveys) { {} }
          id = Reflection.id_of(klass)
          return surveys[id] if surveys[id]&.ancestors == ancestors.size

          surveys.clear if surveys.size > 64
          surveys[id] = Native.quietly do
            users = ancestors.each_index.select { |index| users?(ancestors[index]) }
            Survey.new(ancestors.size, users, with_near_misses(definition.message_names, klass))
          end
        end

        # Frameworks make modules with no name, for the methods that they generate.
        def users?(mod)
          return false unless Class === mod || Reflection.name_of(mod)

          @is_users.clear if @is_users.size > MOST_REMEMBERED
          @is_users.fetch(Reflection.id_of(mod)) do |id|
            @is_users[id] = Reflection.users_module?(mod)
          end
        end

        def with_near_misses(names, klass)
          known = methods_of(klass, true)
          names | names.flat_map { |name| Spelling.near(name, known) }
        end
      end
    end
  end
end
