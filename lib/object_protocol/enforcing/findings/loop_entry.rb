# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # The queries of one loop as one entry. It stands at the line that has the loop's list.
    class LoopEntry < Entry
      MOST_ROWS = 20
      WIDEST_QUERY = 100

      attr_reader :findings

      def initialize(findings, &)
        super(findings.first, &)
        @findings = findings
        @list = findings.filter_map(&:list).max_by { |list| list[:size] }
      end

      def place
        return Finding::Frame.new(*@list.values_at(:path, :line, :method)) if @list

        finding.calls.find { |frame| frame.to_s == finding.cause } || finding.place
      end

      def source = @list ? @list[:source] : (finding.source if place == finding.place)

      def origin = @list && finding.origin == "dependency" ? "project" : finding.origin

      def related = findings.map(&:place).uniq

      def identity
        [finding.rule, place.path, place.method, *findings.map(&:subject).compact.min].map(&:to_s)
      end

      def heading = place.to_s

      def sentences = body.map { |text| Text.clean(text) }

      private

      def body
        rows = findings.group_by { |one| [one.place.to_s, label_of(one)] }
        in_turn = rows.sort_by { |(_, label), same| [*depth_and_line(same.first), label] }
        width = rows.keys.map { |line, _| line.size }.max
        lines = in_turn.first(MOST_ROWS).flat_map do |(line, label), same|
          ["  #{line.ljust(width)} #{label}", *remarks_on(same).map { |text| "    #{text}" }]
        end
        lines << "  ... and #{rows.size - MOST_ROWS} more" if rows.size > MOST_ROWS
        [opening(rows.values), *lines, happening]
      end

      def depth_and_line(one) = [one.association.to_s.count("."), one.place.path, one.place.line]

      def opening(rows)
        count = rows.sum { |same| queries_of(same) }
        return "This loop sends #{total(count)} queries:" unless @list

        size = @list[:size]
        cost = "#{Text.number(size)} #{@list[:records]} #{size == 1 ? "costs" : "cost"} " \
               "#{total(count + 1)} queries:"
        elsewhere = argument_for("Preloader")
        if elsewhere
          return "No line has the relation at hand, so give " \
                 "ActiveRecord::Associations::Preloader the associations [#{elsewhere}]. " \
                 "Without it, #{cost}"
        end
        return cost if additions.empty?

        "Add #{additions.join(" and ")}. Without #{additions.one? ? "it" : "them"}, #{cost}"
      end

      # Each finding has the count of its worst test. If those tests differ, the sum is a bound.
      def total(count)
        worst_tests = findings.map { |one| one.tests.first }.uniq
        "#{"up to " if worst_tests.size > 1}#{Text.number(count)}"
      end

      # One line may send several statements for an association, if that is polymorphic.
      def queries_of(row) = row.group_by(&:value).sum { |_, alike| alike.map(&:most_at_once).max }

      def additions
        fix = findings.filter_map(&:fix).first
        preloads = argument_for("preload")
        [("includes(#{fix[:includes]})" if fix), ("preload(#{preloads})" if preloads)].compact
      end

      def argument_for(mend)
        alike = findings.select { |one| mend_of(one) == mend }
        Causes.includes_for(alike.map { |one| one.association.split(".") }.sort) if alike.any?
      end

      def mend_of(one) = one.list&.fetch(:mended_by, nil)

      def mended?(one) = one.fix || mend_of(one)

      def label_of(one)
        query = Text.clip(one.value.to_s, WIDEST_QUERY)
        return query unless one.association

        is_load = mended?(one) || one.notes.any? { |note| note.start_with?("loaded ") }
        is_load ? one.association : "#{one.association}: #{query}"
      end

      # The opening has said all that there is to say of a finding with a fix.
      def remarks_on(same)
        notes = same.flat_map(&:notes).uniq.grep_v(/\A(loaded|queried) [^,]*\z/)
        [*notes, *same.reject { |one| mended?(one) }.map(&:advice).uniq]
      end
    end
  end
end
