# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Follows the duties of one protocol from test to test. A message that a test still owes when it
    # ends is a debt, which may be paid at any later time. It is a finding once its object is gone.
    class Ledger
      # `reference` is a {Faded}. `gone_at` is the count of collections when it was first missed.
      Debt = Struct.new(:reference, :cause, :gone_at)

      # The finding that some debts would be. `counted` is shared by all the causes of one test, and
      # has the keys of the findings for which that test has been counted.
      Cause = Struct.new(:finding, :counted)

      # After this many messages, the run that sees payments is replaced by an empty one.
      LONGEST_RUN = 500

      # The block opens a {Run} that sees the payments which come at any time, between tests too.
      def initialize(definition, &open_run)
        @calls = definition.duties.map(&:call)
        @duties = {}
        definition.duties.each do |duty|
          [duty.call, *duty.lines].each { |id| @duties[id] = duty }
        end
        @open_run = open_run
        @lock = Mutex.new
        @pid = @standing = nil
      end

      # A forked process does not answer for its parent's debts.
      def prepare
        pid = Process.pid
        @lock.synchronize do
          next if @pid == pid

          @pid = pid
          @debts = {}
          @found = Findings::Results.new
          @collections = GC.count
          renew_standing_run
        end
      end

      # Takes over what one test owes. The block makes the finding for a call and the line it lacks.
      def take(run, &)
        @lock.synchronize do
          read_payments
          add_debts(run, &) if run
          write_off if @collections != GC.count
        end
      end

      # When the run ends: the findings for all that has been dropped. What is still held is none.
      def close
        return [] unless @pid == Process.pid

        # An object that a finalizer holds goes only in the collection after that has run.
        2.times { GC.start } unless @debts.empty?
        Native.quietly { @lock.synchronize { hand_over } }
      end

      private

      def hand_over
        read_payments
        write_off(has_finalized: true)
        findings = @found.findings
        @found = Findings::Results.new
        findings
      end

      # The new one opens before the old one closes, so that no payment falls between them.
      def renew_standing_run
        earlier = @standing
        @standing = @open_run.call
        @messages_read = 0
        earlier&.close
      end

      def read_payments
        run = @standing
        first = @messages_read
        @messages_read = run.size
        renew_standing_run if @messages_read > LONGEST_RUN
        return if @debts.empty? || run.size == first

        lines = @debts.keys.map(&:first).uniq.flat_map { |call| @duties[call].lines }
        run.fits(lines, first).each { |fit| @debts.delete(key_of(fit)) }
      end

      def add_debts(run)
        causes = {}
        counted = {}
        unpaid_calls(run).each do |key, calls|
          duty = @duties[key.first]
          debts = @debts[key] ||= {}
          calls.each do |call|
            reference = call.values[duty.dropped]
            next unless Faded === reference

            origin = [duty, run.check.log.native.stack_of(call.message)]
            causes[origin] ||= Cause.new(yield(call, duty.lines.first), counted)
            debts[reference.id] ||= Debt.new(reference, causes[origin])
          end
        end
      end

      # A message pays for the calls with its values that had ended before it was sent.
      def unpaid_calls(run)
        calls = run.fits(@calls).reject(&:lifted)
        unpaid = calls.group_by { |call| key_of(call) }
        return unpaid if unpaid.empty?

        lines = calls.map(&:expectation).uniq.flat_map { |call| @duties[call].lines }
        run.fits(lines).each do |payment|
          unpaid[key_of(payment)]&.reject! { |call| call.returned_before <= payment.message }
        end
        unpaid.reject { |_, rest| rest.empty? }
      end

      # What a call and a message that pays for it have in common.
      def key_of(fit)
        duty = @duties[fit.expectation]
        values = fit.values.values_at(*duty.shared).map do |value|
          next value if String === value

          Faded === value ? value.id : Reflection.id_of(value)
        end
        [duty.call, *values]
      end

      # A finalizer may still pay for an object that is gone. It has run two collections later.
      def write_off(has_finalized: false)
        @collections = GC.count
        @debts.delete_if do |_, debts|
          debts.delete_if do |_, debt|
            debt.gone_at ||= @collections if debt.reference.remains.empty?
            is_lost = debt.gone_at && (has_finalized || @collections > debt.gone_at + 1)
            add_finding(debt.cause) if is_lost
            is_lost
          end
          debts.empty?
        end
      end

      def add_finding(cause)
        key = cause.finding.key
        @found.add(cause.finding.with(test_count: cause.counted.key?(key) ? 0 : 1))
        cause.counted[key] = true
      end
    end
  end
end
