# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Runs a block once, for the several sequences of calls that `and` has joined. Each sequence
    # counts all the calls for itself.
    class JointAttempt
      def initialize(sequences, negated)
        all = sequences.flat_map(&:itself)
        Stub.refuse_rivals(all)
        @attempts = sequences.map { |calls| Attempt.new(calls, negated, all - calls) }
        @failed = []
      end

      def passes?(block, &errors)
        @attempts.each(&:prepare_stubs)
        nested = @attempts.reduce(block) { |inner, attempt| -> { attempt.watch(inner) } }
        nested.call
        @failed = @attempts.reject { |attempt| attempt.holds?(&errors) }
        @failed.empty?
      ensure
        @attempts.flat_map(&:doubles).each(&:take_back)
      end

      # The block's value.
      def result = @attempts.first.result

      def report(colour) = @failed.map { |attempt| attempt.report(colour) }.join("\n\n...and:\n\n")
    end
  end
end
