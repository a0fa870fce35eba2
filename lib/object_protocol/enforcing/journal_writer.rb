# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Writes the records that {Findings::Journal} reads. It uses no method that a test can stub.
    class JournalWriter
      # A write for each test would cost more than watching it does.
      TESTS_PER_RECORD = 200

      # The latest test of a thread, and the keys of the findings that its attempts have had.
      Attempts = Struct.new(:test, :keys)

      # With no `path`, the file has no name. The block is told why a write has failed.
      def initialize(path, &on_failure)
        @native = Native::Journal.new(path)
        @on_failure = on_failure
        @attempts = {}.compare_by_identity
        @offset = 0
        @until_flush = 1
        forget_counts
      end

      def write(kind, *content)
        line = Findings::Journal.line_for(Native::Journal.dump([kind, *content]))
        reason = @native.append(line)
        @on_failure.call(reason) if reason
      end

      # `found` has pairs of an enforcement and a finding. A retried test counts once, and so does
      # each of its findings.
      def add_test(test, rule_names, exercised, found)
        attempts = attempts_of(test)
        is_retry = attempts.test && test.retries?(attempts.test)
        attempts.test = test
        attempts.keys = nil unless is_retry
        count(rule_names, exercised) if test.counted? && !is_retry
        add_findings(found, attempts.keys ||= {}) unless found.empty?
      end

      # `paths` is `nil`, or has the files of which one must be left at the end for it to stand.
      def add_finding(enforcement, finding, paths = nil)
        write(:finding, finding.to_h, enforcement.only_warn?, paths)
      end

      def flush_counts
        tests = @tests
        exercised = @exercised
        forget_counts
        write(:tests, tests.to_a, exercised.to_a) unless tests.empty?
      end

      # A forked process does not answer for its parent's tests.
      def forget_counts
        @tests = {}.compare_by_identity
        @exercised = {}
      end

      # All that any process has written since the last reading.
      def read_new
        text = @native.read_from(@offset) || ""
        @offset += text.bytesize
        text
      end

      private

      # A hook between two attempts is no test, and must not come between them.
      def attempts_of(test)
        return @between ||= Attempts.new unless test.counted?

        @attempts.select! { |thread, _| thread.alive? } if @attempts.size > 256
        @attempts[test.thread] ||= Attempts.new
      end

      def count(rule_names, exercised)
        @tests[rule_names] = @tests.fetch(rule_names, 0) + 1
        exercised.each { |name| @exercised[name] = @exercised.fetch(name, 0) + 1 }
        @until_flush -= 1
        return if @until_flush.positive?

        @until_flush = TESTS_PER_RECORD
        flush_counts
      end

      def add_findings(found, seen)
        flush_counts
        found.each do |enforcement, finding|
          add_finding(enforcement, finding) unless seen.key?(finding.key)
          seen[finding.key] = true
        end
      end
    end
  end
end
