# frozen_string_literal: true

%w[doubt answers faults emptiness record_copies blind_spots policy].each do |name|
  require_relative "vetting/#{name}"
end

class ObjectProtocol
  # Keeps a test from passing by accident. Where nothing sane can have been meant, that is an error.
  # Where a correct program could have written it, it is a {Doubt}, which the {Policy} deals with.
  module Vetting
    class << self
      # Looks at a check that has its verdict. `passing` is the verdict with which the test passes.
      # `doubts` are those that only the caller knows of.
      def review(check, passing, doubts = [])
        passes = check.satisfied? == passing
        Faults.new(check).verify(passes)
        return unless passes

        return if doubts.empty? && passing && beyond_doubt?(check)

        Policy.apply { Native.quietly { doubts + doubts_about(check, passing) } }
      end

      private

      # Most protocols only ask for messages that must come. That these came says all there is.
      def beyond_doubt?(check)
        definition = check.definition
        return false if check.log.cast.by_name? || definition.strict?

        definition.derived(:beyond_doubt) do
          next false if definition.lines.any? { _1.optional || _1.expectation.upper_bound? }

          Native.quietly { Emptiness.new(definition, check.log.cast).doubts.empty? }
        end
      end

      def doubts_about(check, passing)
        answers = Answers.new(check.definition, check.log.cast, check.log)
        return answers.doubts(all: true) + BlindSpots.new(check).of_negation unless passing

        empty = Emptiness.new(check.definition, check.log.cast).doubts
        empty + answers.absentees + answers.doubts(all: false) + BlindSpots.new(check).doubts
      end
    end
  end
end
