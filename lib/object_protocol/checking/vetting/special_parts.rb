# frozen_string_literal: true

class ObjectProtocol
  module Vetting
    # Refuses the lines in which `any_instance_of(Kernel)` or `code_in` could never see a message.
    class SpecialParts
      ONLY_A_SENDER = "code_in is only a sender. Give the line a class or an object."

      def initialize(cast)
        @cast = cast
      end

      def verify(expectation)
        receiver = @cast.part(expectation.receiver.name)
        problem = problem_of_sender(expectation)
        problem ||= ONLY_A_SENDER if receiver&.code?
        problem ||= problem_of_functions(receiver, expectation.names) if receiver&.functions?
        Mistake.raise(BindingError, problem, expectation.location) if problem
      end

      private

      def problem_of_sender(expectation)
        sender = @cast.part(expectation.sending_party.name)
        if sender&.functions?
          "any_instance_of(Kernel) is only a receiver. For any sender, write anyone."
        elsif sender&.code? && !(Definition::StandIn === expectation.sender)
          "code_in is no object, so it cannot be in the or on_behalf_of. Write it by itself."
        end
      end

      def problem_of_functions(part, names)
        unless names
          return "any_instance_of(Kernel) cannot take any_message. Name its functions, as in " \
                 "never_sends(:sleep, :system)."
        end

        name = names.find { |one| !part.answers?(one) }
        name && problem_of_function(part, name)
      end

      def problem_of_function(part, name)
        if Kernel.private_method_defined?(name)
          "Ruby's own #{name} reads the frame of its caller, so watching it would change what it " \
            "does. Forbid it with a linter, or name another function."
        elsif Kernel.method_defined?(name) || BasicObject.method_defined?(name)
          "#{name} is a method of every object, and no function of Kernel's. Name the class " \
            "whose objects you mean, as in any_instance_of(Order)."
        else
          near = MissingMethods.suggestion([part], name)
          fix = near ? "did you mean #{near.inspect}?" : "name one such as :sleep or :system."
          "Kernel has no function #{name.inspect}; #{fix}"
        end
      end
    end
  end
end
