# frozen_string_literal: true

class ObjectProtocol
  module Vetting
    # A pattern that raises counts as a mismatch. Where a mismatch helps the test pass, it is an
    # error.
    class Faults
      def initialize(check)
        @check = check
        @demands = check.definition.demands
      end

      def verify(test_passes)
        @check.faults.each do |fault|
          demand = @demands[fault.expectation]
          refuse_guess(demand.expectation) if fault.error == :ambiguous
          raise fault.error, cause: explanation(demand, fault.error) if demand.expectation.negative?
          next unless test_passes && helps?(demand) && !about_encoding?(fault.error)

          raise explanation(demand, fault.error), cause: fault.error
        end
        verify_predicates if test_passes
      end

      private

      # A lone `at_least(1)` is the one exact line that more matches could not break.
      def helps?(demand)
        count = demand.expectation.count
        !@check.satisfied? ||
          (demand.exact && !(@demands.one? && count && count.max.nil? && count.min.positive?))
      end

      # A regexp raises for text that it cannot read. That says nothing of the pattern.
      def about_encoding?(error)
        EncodingError === error ||
          (ArgumentError === error && error.message.include?("byte sequence"))
      end

      def explanation(demand, error)
        text = "a pattern of this expectation raised #{Reflection.describe(error)}, and a " \
               "mismatch here would let the test pass by accident. Mend the pattern, or make it " \
               "return false for such a value."
        Mistake.build(DefinitionError, text, demand.expectation.location)
      end

      def refuse_guess(expectation)
        text = "a matcher offered a variable of this expectation several values, or none, and " \
               "which was meant is not guessed. Put the variable where only one value can be: in " \
               "an array, a hash, hash_including or having_attributes."
        Mistake.raise(DefinitionError, text, expectation.location)
      end

      # RSpec takes a predicate that a value lacks for a mismatch, so `be_zer` raises nothing by
      # itself.
      def verify_predicates
        all_asked = @check.definition.asked_methods
        return if all_asked.all?(&:empty?)

        all_asked.each_with_index do |asked, id|
          demand = @demands[id]
          next if asked.empty? || !(demand.expectation.negative? || helps?(demand))

          unknown = Quiet.run { unknown_among(asked, id) }
          next unless unknown

          text = "a matcher of this expectation asks for #{unknown.first}, which no class has, " \
                 "so it can never match. Check its spelling."
          Mistake.raise(DefinitionError, text, demand.expectation.location)
        end
      end

      def unknown_among(names, id)
        sent = @check.near_misses(id, :arguments) + @check.near_misses(id, :outcome)
        values = Matchers.parts_of(sent.map { |message| [message.arguments, message.outcome] })
          .grep(Kernel)
        is_known = lambda { |name|
          values.any? { |value| value.respond_to?(name) } || defined_anywhere?(name)
        }
        names.find { |spellings| spellings.none?(is_known) } if sent.any?
      end

      def defined_anywhere?(name)
        Helpers.classes_below([BasicObject]).any? do |klass|
          Reflection::PUBLIC.bind_call(klass, name)
        end
      end
    end
  end
end
