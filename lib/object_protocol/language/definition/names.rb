# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Checks the names given to participants.
    module Names
      # The words of the language, and what a protocol must go on answering once it has readers.
      RESERVED = %i[
        in_order in_any_order in_parallel one_of optionally repeatedly no_other_messages anyone
        any_message bind bound_to satisfied_by? participants participants_by_name
        participant_by_name name_of_participant expectations to_rspec_matcher_failure_message_lines
        to_s to_mermaid to_plantuml inspect class initialize method_missing respond_to? equal?
        instance_eval instance_exec object_id __id__ __send__
      ].to_h { |name| [name, true] }.freeze

      RELIANCE = /\A[[:upper:]]\w*(::[[:upper:]]\w*)*([#.].+)?\z/

      class << self
        def check(names)
          names = names.map { |name| symbol(name) }
          return names.freeze if names.uniq.size == names.size

          repeated = names.find { |name| names.count(name) > 1 }
          Mistake.raise(DefinitionError,
                        "the participant #{repeated.inspect} is named twice. Give each its own " \
                        "name.")
        end

        # It must be one word on a command line, in a comment and in a todo file.
        def check_rule_name(name)
          return if name.nil?
          return -name.to_s if word?(name)

          Mistake.raise(DefinitionError, "#{Mistake.show(name)} cannot name a rule. Use small " \
                                         'letters, digits and _, as in name: "no_purging".')
        end

        def check_kind_name(name)
          return -name.to_s if word?(name)

          Mistake.raise(DefinitionError, "#{Mistake.show(name)} cannot name a kind. Use small " \
                                         "letters, digits and _, as in :charge.")
        end

        def check_reliances(given)
          is_reliance = lambda { |name, since|
            String === name && String === since && RELIANCE.match?(name)
          }
          return given if Hash === given && given.all? { |pair| is_reliance.call(*pair) }

          Mistake.wrong_type(given, 'a value for relies_on. Write { "Library::Class#method" => ' \
                                    '"1.0" }, with the first version that has it.')
        end

        private

        def word?(name)
          (Symbol === name || String === name) && name.to_s.b.match?(/\A[a-z][a-z0-9_]*\z/)
        end

        def symbol(name)
          unless (Symbol === name || String === name) && !name.empty?
            shown = Mistake.show(name)
            Mistake.raise(DefinitionError,
                          "#{shown} cannot name a participant. Use a Symbol, such as :logger.")
          end
          return name.to_sym unless RESERVED.key?(name.to_sym)

          Mistake.raise(DefinitionError,
                        "the name :#{name} is reserved. Choose another, such as :the_#{name}.")
        end
      end
    end
  end
end
