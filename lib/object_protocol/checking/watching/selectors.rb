# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # Makes the participants that are not given as one object: what
    # {ObjectProtocol.any_instance_of}, {ObjectProtocol.any_equal_to} and {ObjectProtocol.constant}
    # return.
    module Selectors
      NAME = /\A(::)?[[:upper:]][[:word:]]*(::[[:upper:]][[:word:]]*)*\z/

      class << self
        def selector?(object) = Native::Selector === object

        def instances_of(mod, optional:, doubles:)
          source = "any_instance_of(#{Mistake.show(mod)})"
          doubles = doubles_for(doubles, source)
          subject = if String === mod
                      valid_constant(mod,
                                     source)
                    else
                      valid_module(mod, optional, source)
                    end
          is_optional = String === mod && flag(optional, :optional, source)
          Native::Selector.instances_of(source, subject, is_optional, doubles)
        end

        # Instances that already have singleton methods may be missed. It needs no walk of the heap.
        def plain_instances_of(klass) = Native::Selector.plain_instances_of(klass)

        def equal_to(record)
          source = "any_equal_to(#{Mistake.show(record)})"
          has_copies = Reflection.watchable?(record) && !(Module === record)
          unless has_copies && Native::Selector.for_instances?(Reflection.class_of(record))
            refuse(source, "cannot be watched. Give it a record or another object that has " \
                           "copies, or bind this one by itself.")
          end
          Native::Selector.equal_to(source, record)
        end

        def named(name, optional:)
          source = "constant(#{Mistake.show(name)})"
          constant = valid_constant(name, source)
          Native::Selector.named(source, constant, flag(optional, :optional, source))
        end

        # What the extension knows of a name. Asking it loads nothing.
        def constant(name) = Native::Constant.at(name.delete_prefix("::").split("::").map(&:to_sym))

        private

        def valid_module(mod, optional, source)
          unless Module === mod
            refuse(source,
                   "needs a class or a module. To watch this one object, bind it by itself.")
          end
          refuse(source, "is never absent. Give it the name, as a String.") if optional
          return mod if Native::Selector.for_instances?(mod)

          refuse(source, "cannot be watched, since Ruby's own values have it too. " \
                         "Bind a class or module of your own.")
        end

        def valid_constant(name, source)
          return constant(name) if String === name && name.valid_encoding? && NAME.match?(name)

          refuse(source, %(needs the name of a constant, as a String such as "Admin::Order". ) \
                         "To watch one object, bind it by itself.")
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
    end
  end
end
