# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # One clause on the way to the block that failed: its call or the first message with its value,
    # that value, and how many other calls or values broke it too.
    Step = Struct.new(:clause, :message, :value, :others, keyword_init: true)

    # The core's account of a failure. Expectations and messages are given by their ids.
    Diagnosis = Struct.new(
      :kind, :expectation, :related, :message_ids, :came, :bound, :last_expectation, :last_message,
      :met, :also_awaited,
      :variable, :set_by, :set_values, :steps, :slice_ids, keyword_init: true
    ) do
      def self.from(fields, definition)
        members = definition.expectations
        steps = fields[:steps].map do |step|
          clause = members.grep(Definition::Clause).fetch(step[:position])
          members = clause.members
          Step.new(clause:, **step.except(:position))
        end
        new(**fields, steps:)
      end
    end
  end
end
