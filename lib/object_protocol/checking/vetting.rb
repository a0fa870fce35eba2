# frozen_string_literal: true

%w[
  policy special_parts unloaded_code slips answers faults emptiness record_copies blind_spots
  proxies
].each do |name|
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

        Policy.apply { Quiet.run { doubts + doubts_about(check, passing) } }
      end

      # Whether nothing is wrong with the protocol as it is written, so that only its messages and
      # its participants can raise a doubt. The extension says whether those may.
      def sound?(definition, cast)
        return false if definition.strict? && cast.parts.all? { _1.same_as?(cast.parts.first) }

        definition.derived(:sound) do
          has_predicates = definition.asked_methods.any?(&:any?)
          !has_predicates && Quiet.run { Emptiness.new(definition, cast).doubts.empty? }
        end
      end

      private

      def doubts_about(check, passing)
        answers = Answers.new(check.definition, check.log.cast, check.log)
        return answers.doubts(all: true) + BlindSpots.new(check).of_negation unless passing

        empty = Emptiness.new(check.definition, check.log.cast).doubts
        empty + answers.absentees + answers.doubts(all: false) + BlindSpots.new(check).doubts
      end
    end
  end
end
