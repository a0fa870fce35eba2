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

      # The block opens a {Run} that sees the payments which come at any time, between tests too.
      def initialize(definition, &open_run)
        @duties = definition.duties
        @open_run = open_run
        @lock = Mutex.new
        @pid = @standing = nil
      end

      # A forked process does not answer for its parent's debts.
      def prepare
        @lock.synchronize do
          next if @pid == Process.pid

          @pid = Process.pid
          @debts = {}
          @found = Findings::Results.new
          @collections = GC.count
          @standing&.close
          @standing = @open_run.call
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

      def read_payments
        return if @standing.untouched?

        finished = @standing
        @standing = @open_run.call
        finished.close
        return if @debts.empty?

        finished.fits.each do |fit|
          duty = @duties.find { |one| one.line == fit.expectation }
          @debts.delete(key_of(duty, fit)) if duty
        end
      end

      def add_debts(run)
        causes = {}
        counted = {}
        unpaid_calls(run.fits).each do |key, calls|
          duty = key.first
          debts = @debts[key] ||= {}
          calls.each do |call|
            reference = call.values[duty.dropped]
            next unless Faded === reference

            origin = [duty, run.check.log.native.stack_of(call.message)]
            causes[origin] ||= Cause.new(yield(call, duty.line), counted)
            debts[reference.id] ||= Debt.new(reference, causes[origin])
          end
        end
      end

      # A message pays for the calls with its values that had ended before it was sent.
      def unpaid_calls(fits)
        unpaid = {}
        fits.product(@duties) do |fit, duty|
          if fit.expectation == duty.call && !fit.lifted
            (unpaid[key_of(duty, fit)] ||= []) << fit
          elsif fit.expectation == duty.line
            unpaid[key_of(duty, fit)]&.reject! { |call| call.returned_before <= fit.message }
          end
        end
        unpaid.reject { |_, calls| calls.empty? }
      end

      def key_of(duty, fit)
        values = fit.values.values_at(*duty.shared).map do |value|
          next value if String === value

          Faded === value ? value.id : Reflection.id_of(value)
        end
        [duty, *values]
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
