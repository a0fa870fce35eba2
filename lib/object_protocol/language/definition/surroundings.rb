# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # The code around a protocol's block, which answers the names that are not the protocol's own.
    class Surroundings
      # As a line of a protocol, each of these would check nothing.
      TEST_WORDS = %i[
        receive receive_messages receive_message_chain have_received have_message be_satisfied_by
        satisfy_protocol expect_any_instance_of allow_any_instance_of
      ].freeze
      # So would these, given a stand-in.
      SUBJECT_TAKERS = /\A(expect|allow|_|assert\w*|refute\w*)\z/
      GROUPS = %i[
        in_order in_any_order in_parallel one_of optionally repeatedly no_other_messages anyone
        any_message
      ].freeze

      # `outer` is the block's own `self`.
      def initialize(builder, outer)
        @builder = builder
        @outer = outer
      end

      # The block sends the message to the object that it is given.
      def answer(name, arguments)
        return yield helper_for(name) unless builder.open?
        return yield Words.new(builder, Places.users_frame) if word?(name, arguments)

        refuse_test_word(name, arguments)
        answer = yield helper_for(name)
        refuse_hidden_term(name, arguments) if ForeignMatchers.family_of(answer)
        builder.note_answer(answer)
      rescue NameError => e
        if e.name == name && builder.open? &&
           !Reflection.method_of(helper_for(name), name)
          refuse_unknown(name)
        else
          raise
        end
      end

      private

      attr_reader :builder

      def word?(name, arguments)
        return !Reflection.method_of(helper_for(name), name) if Words::PATTERNS.include?(name)

        Words::NAMES.include?(name) && (name != :include || ObjectProtocol === arguments.first) &&
          !own_helper?(name)
      end

      def own_helper?(name)
        return false unless Reflection.written_in_ruby?(@outer, name)

        owner = Reflection.name_of(Reflection.method_of(@outer, name).owner)
        !owner&.start_with?("RSpec::Matchers", "RSpec::Mocks", "ObjectProtocol::")
      end

      # The caller's own helpers come first, but not what Ruby gave it: in an example group,
      # `include` is to mean the matcher.
      def helper_for(name)
        matchers = Frameworks.matchers
        unless matchers && (Reflection.answers?(matchers, name) || name.start_with?("be_", "have_"))
          return @outer
        end

        Reflection.written_in_ruby?(@outer, name) ? @outer : matchers
      end

      def refuse_test_word(name, arguments)
        unless TEST_WORDS.include?(name) ||
               (Term === arguments.first && SUBJECT_TAKERS.match?(name))
          return
        end
        return if !name.start_with?("assert", "refute", "_") && own_helper?(name)

        Mistake.raise(DefinitionError, "#{name} belongs in a test, and would check nothing as a " \
                                       "line of a protocol. Write " \
                                       "anyone.sends(:name).to(receiver), or never_sends.")
      end

      # Only RSpec's matchers compare their parts by `===`, which a stand-in and a variable need.
      def refuse_hidden_term(name, arguments)
        term = Matchers.parts_of(arguments).find { |part| Term === part }
        return unless term

        Mistake.raise(DefinitionError, "this #{name} could never match #{term}, which only the " \
                                       "protocol understands. Put it in an array or a hash.")
      end

      def refuse_unknown(name)
        near = Spelling.nearest(name, [*builder.names, *GROUPS, *Words::NAMES, *Words::PATTERNS])
        fix = "the participants are #{builder.names.join(", ")}."
        if builder.names.empty?
          fix = "write a participant in place, such as any_instance_of(Order)."
        end
        fix = "did you mean #{near}?" if near
        Mistake.raise(DefinitionError,
                      "#{name} is no participant, word of the language or helper; #{fix}",
                      cause: nil)
      end
    end
  end
end
