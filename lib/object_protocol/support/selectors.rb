# frozen_string_literal: true

class ObjectProtocol
  # Makes the participants that are not given as one object: what {ObjectProtocol.any_instance_of}
  # and its kin return. Each has its `source`, which is how a user would write it.
  module Selectors
    NAME = /\A(::)?[[:upper:]][[:word:]]*(::[[:upper:]][[:word:]]*)*\z/

    # The subject of `code_in`.
    Code = Struct.new(:globs) do
      def covers?(rubys_path)
        source = Project.current.source_of(rubys_path)
        %i[project test].include?(source.kind) && globs.any? { |glob| glob.covers?(source.path) }
      end
    end

    class << self
      def selector?(object) = Native::Selector === object

      def instances_of(mod, optional: false, doubles: false)
        source = source_of("any_instance_of", [mod], optional:, doubles:)
        return Native::Selector.of(:function, source, Kernel, false) if kernel?(mod)

        doubles = doubles_for(doubles, source)
        subject = subject_of(mod, optional, source) { verify_module(mod, source) }
        Native::Selector.instances_of(source, subject, optional, doubles)
      end

      # Instances that already have singleton methods may be missed. It needs no walk of the heap.
      def plain_instances_of(klass) = Native::Selector.plain_instances_of(klass)

      def subclasses_of(klass, optional: false)
        source = source_of("any_subclass_of", [klass], optional:)
        subject = subject_of(klass, optional, source) { verify_class(klass, source) }
        Native::Selector.of(:subclass, source, subject, optional)
      end

      def equal_to(record)
        source = source_of("any_equal_to", [record])
        has_copies = Reflection.watchable?(record) && !(Module === record)
        unless has_copies && Native::Selector.for_instances?(Reflection.class_of(record))
          refuse(source, "cannot be watched. Give it a record or another object that has " \
                         "copies, or bind this one by itself.")
        end
        Native::Selector.equal_to(source, record)
      end

      def named(name, optional: false)
        source = source_of("constant", [name], optional:)
        subject = subject_of(name, optional, source) do
          valid_constant(name, source) unless Module === name
        end
        Native::Selector.of(:identical, source, subject, optional)
      end

      def code_in(paths, optional: false)
        texts = paths.map { |path| Reflection.answers?(path, :to_path) ? path.to_path : path }
        source = source_of("code_in", texts, optional:)
        unless texts.any? && texts.all?(String)
          refuse(source, %(needs a folder or a glob, as a String such as "app/models".))
        end
        globs = texts.map { |text| Glob.new(text, Project.current.root) }
        globs.each { |glob| verify_glob(glob, source) } unless flag(optional, :optional, source)
        Native::Selector.of(:code, source, Code.new(globs), optional)
      end

      # The calls of these methods go to a protocol's follower, and are no messages.
      def tapped(name, methods, of_class: false)
        Native::Selector.tapped("#{name}#{of_class ? "." : "#"}#{methods.first}", constant(name),
                                methods, of_class)
      end

      # What the extension knows of a name. Asking it loads nothing.
      def constant(name) = Native::Constant.at(name.delete_prefix("::").split("::").map(&:to_sym))

      # The name of a constant that could be taken for this one, or `nil`.
      def name_near(name)
        *outer, last = name.split("::")
        scope = outer.empty? ? Object : constant(outer.join("::")).object
        if Module === scope
          near = Spelling.nearest(last.to_sym, scope.constants)
          [*outer, near].join("::") if near
        else
          near = name_near(outer.join("::"))
          "#{near}::#{last}" if near
        end
      end

      private

      def source_of(word, subjects, **flags)
        given = flags.select { |_, value| value == true }.keys.map { |name| "#{name}: true" }
        "#{word}(#{[*subjects.map { |one| Mistake.show(one) }, *given].join(", ")})"
      end

      def kernel?(mod)
        String === mod ? %w[Kernel ::Kernel].include?(mod) : Reflection.same?(mod, Kernel)
      end

      # The block verifies one that is not given by name.
      def subject_of(given, optional, source)
        flag(optional, :optional, source)
        return valid_constant(given, source) if String === given

        yield
        refuse(source, "is never absent. Give it the name, as a String.") if optional
        given
      end

      def verify_module(mod, source)
        unless Module === mod
          refuse(source, "needs a class or a module. To watch this one object, bind it by itself.")
        end
        return if Native::Selector.for_instances?(mod)

        refuse(source, "cannot be watched, since Ruby's own values have it too. Bind a class or " \
                       "module of your own, or for a function such as sleep, " \
                       "any_instance_of(Kernel).")
      end

      def verify_class(klass, source)
        unless Class === klass
          refuse(source, "needs a class. For a module, write constant or any_instance_of.")
        end
        return unless Object <= klass

        refuse(source, "would be every class. Name a class of your own or of a library.")
      end

      def verify_glob(glob, source)
        return if !glob.empty? && glob.matches_a_file?

        missing, others = glob.first_missing_name
        near = missing && Spelling.nearest(missing, others)
        fix = "Write a path from #{Project.current.root} on, or add optional: true."
        fix = "Did you mean #{glob.to_s.sub(missing) { near }.inspect}?" if near
        refuse(source, "matches no file. #{fix}")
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

  private_constant :Selectors
end
