# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # One enforced protocol during one test.
    class Run
      @open = {}.compare_by_identity

      class << self
        # Each run that has begun and not ended, with the only thread that it answers for, or `nil`.
        attr_reader :open

        # No definitions means all.
        def lifting(definitions)
          runs = open.to_a.filter_map { |run, thread| run if [nil, Thread.current].include?(thread) }
          recordings = runs.map(&:check).select { |check| definitions.empty? || definitions.include?(check.definition) }
          recordings.each { |check| check.log.native.pause }
          yield
        ensure
          recordings&.each { |check| check.log.native.resume }
        end
      end

      attr_reader :check

      def initialize(definition, log, thread)
        @check = Matching::Check.new(definition, log)
        @watch = log.open(@check.native)
        Run.open[self] = thread
      end

      def stop
        Run.open.delete(self)
        Native.close_watch(@watch)
      end

      # Returns the check, with its verdict.
      def decide
        check.log.verify_whole
        check.decide(lenient: true)
      end
    end
  end
end
