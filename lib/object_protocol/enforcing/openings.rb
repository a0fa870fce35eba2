# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # The Ruby side of a protocol's `before_dropping` and `before_exit` clauses. The extension pairs
    # each call with its closing message. This says where a call came from, and when the run ends
    # makes findings of those that are still open.
    class Openings
      # `followed` is a {WeakReference}, or for `before_exit` a path. `values` has the shared ones.
      # `handover` is `nil` unless the call came from a call that a test has made.
      Opening = Struct.new(:pairing, :followed, :values, :message, :description, :test, :handover, # rubocop:disable Lint/StructNewOverride
                           :pid)

      attr_reader :native

      def initialize(enforcement)
        @enforcement = enforcement
        @pairings = enforcement.definition.pairings
        @native = Native::Openings.new(@pairings.map(&:numbers), self)
      end

      # The extension has seen a call. Returns what it is to keep, or `nil` to keep nothing.
      def opened(native_check, id, number, followed, values)
        pairing = @pairings[number]
        return unless (pairing.clause.before_exit ? String : WeakReference) === followed

        message = Watching::Details.of(native_check.recording, id)
        test = @enforcement.test_that_answers(message.stack.native.outermost_own)
        return unless test && counts?(pairing, message.stack.native)

        followed = Paths.expand(followed, FileSystem.working_folder) if String === followed
        Opening.new(pairing, followed, values, message, native_check.description_of(id),
                    test, Handover.for(message.stack, followed), Originals.pid)
      end

      # The extension has seen its closing message.
      def closed(opening) = opening.handover&.note_closed

      # The extension has seen one of the protocol's patterns raise.
      def raised(native_check)
        Vetting::Faults.new(@enforcement.check_for(native_check)).verify(true)
      rescue Mishap => e
        @enforcement.note_error(e)
      end

      # A forked process does not answer for what its parent has opened.
      def forget_other_processes
        forget(native.records.reject { |opening| opening.pid == Originals.pid })
      end

      def await_dropping? = native.records.any? { |opening| WeakReference === opening.followed }

      # Pairs of a finding, and `nil` or the paths of which one must still exist at the very end.
      # What the program still holds is no finding.
      def take_findings
        lost = native.records.select { |one| String === one.followed || one.followed.gone? }
        forget(lost)
        distinct = lost.uniq { |one| [identity_of(one), one.pairing.clause.before_exit.nil?] }
        distinct.group_by { |one| one.test.__id__ }.each_value.flat_map { |same| findings_of(same) }
      end

      private

      def forget(openings)
        records = {}.compare_by_identity
        openings.each { |opening| records[opening] = true }
        native.forget(records)
      end

      def identity_of(opening)
        String === opening.followed ? opening.followed : opening.followed.id
      end

      # What a test tool opens for itself is nobody's to close.
      def counts?(pairing, stack)
        return false if stack.sent_by_test_tool?

        pairing.clause.in_tests? || stack.sent_by_project?
      end

      # For the openings of one test.
      def findings_of(openings)
        fields = @enforcement.finding_fields(openings.first.test)
        maker = FindingMaker.new(@enforcement.definition, @enforcement.lasting_cast, fields)
        alike = openings.group_by { |one| [one.pairing.call, one.message.stack_ids, handed?(one)] }
        found = alike.each_value.filter_map { |same| finding_of(same, maker) }
        found.group_by { |finding, _| finding.key }.each_value.map { |same| merged(same) }
      end

      def handed?(opening) = opening.handover&.includes?(opening.followed) || false

      def finding_of(openings, maker)
        first = openings.first
        is_handed = handed?(first)
        return if is_handed && !first.pairing.clause.in_tests?

        finding = maker.of_opening(first, openings.size, is_handed)
        [finding, (openings.map(&:followed) if first.pairing.clause.before_exit)] if finding
      end

      def merged(pairs)
        finding = pairs.map(&:first).reduce { |one, other| one.merge(other, same_test: true) }
        [finding, (pairs.flat_map(&:last) if pairs.all?(&:last))]
      end
    end
  end
end
