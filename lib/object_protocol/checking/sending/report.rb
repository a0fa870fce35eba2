# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Says why a block did not make its calls, in the terms of `send_to`.
    class Report
      MOST_CALLS = 10
      # Ranking takes time, so any later misses stay in the order in which they came.
      MOST_RANKED = 2_000
      WIDTH = 200
      NEAR_MISSES = { arguments: :wrong_arguments, outcome: :wrong_outcome,
                      sender: :wrong_sender }.freeze

      # There is no `check` if a stub has refused a call.
      def initialize(script, check, colour)
        @script = script
        @check = check
        @palette = Reporting::Palette.for(colour)
        @code = Printing::Code.new(WIDTH)
        @wording = Wording.new(script)
      end

      def to_s
        Quiet.run { lines.join("\n") }
      end

      private

      def lines
        return refusals_report if @script.refusals.any?
        return strays_report if @check.satisfied?

        wrong = @script.calls.each_index.find { |id| wrong_count?(id) }
        wrong && !shared_with_another?(wrong) ? count_report(wrong) : order_report
      end

      def refusals_report
        entries = @script.refusals.map { |error| refusal_entry(error) }.uniq
        ["the block made a stubbed call that the real method would refuse, and the error was " \
         "rescued", "", *entries.first(MOST_CALLS).flatten]
      end

      def refusal_entry(error)
        frames = error.backtrace_locations.to_a.select(&:path)
        frame = frames.find { |one| !Project.current.machinery?(one.path) }
        place = frame && @palette.paint(:location, Text.location(frame.path, frame.lineno))
        ["  #{@palette.paint(:unexpected, Reflection.describe(error))}",
         *("    at #{place}" if place)]
      end

      # All the calls came as they should, but so did others that an `only` forbids.
      def strays_report
        id = @script.exclusive_ids.find { |one| @check.native.strays(one).any? }
        strays = @check.native.strays(id)
        kinds = misses_of(id).to_h
        heading = "expected the block to #{@wording.of(@script.calls[id])}, but it also made " \
                  "#{Text.count(strays.size, "other call")}"
        [heading, *section("Other calls:", ranked(kinds.slice(*strays).to_a, id), id)]
      end

      # Pairs of a message's id and the kind of its miss, in the order of sending.
      def misses_of(id)
        by_part = @check.native.all_near_misses(id)
        NEAR_MISSES.flat_map do |part, kind|
          by_part.fetch(part).map do
            [_1, kind]
          end
        end.sort_by(&:first)
      end

      def ranked(misses, id)
        nearness = Nearness.new(@check, @script.calls[id])
        nearest_first = misses.first(MOST_RANKED).sort_by do |message, kind|
          [nearness.distance(@check.log.details(message), kind), message]
        end
        nearest_first + misses.drop(MOST_RANKED)
      end

      def matches(id) = @check.native.fitting(id)

      def wrong_count?(id)
        return true if @script.negated?

        count = @script.calls[id].required_count
        !(count.min..count.max).cover?(matches(id).size)
      end

      # Two steps that take the same calls share them out, so neither's own count says anything.
      def shared_with_another?(id)
        others = @script.calls.each_index.to_a - [id]
        others.any? { |other| matches(other).intersect?(matches(id)) }
      end

      def count_report(id)
        call = @script.calls[id]
        found = matches(id)
        happened = found.empty? ? "it did not" : "it did so #{Text.times(found.size)}"
        heading = "expected the block #{"not " if @script.negated?}to " \
                  "#{@wording.of(call)}, but #{happened}"
        counted = section("Calls that count:", found.map { |message| [message, nil] }, id)
        [heading, *counted, *near_misses(id, found)]
      end

      def near_misses(id, found)
        return [] if @script.negated?

        misses = misses_of(id)
        return section("Near misses:", ranked(misses, id), id) if misses.any?
        return [] if found.any?

        call = @script.calls[id]
        receiver = @script.name_of(call.receiver)
        ["", "#{receiver} got no #{@code.call(call.name)} while the block ran.",
         *unwatched(call)]
      end

      def unwatched(call)
        part = @script.cast.part(@script.name_of(call.receiver))
        return ["Nothing is defined under that name."] if part.absent?
        return [] unless part.single? && Reflection.record?(part.subject)

        ["If the code finds its own copy of the record, write " \
         "ObjectProtocol.any_equal_to(#{part.name})."]
      end

      def order_report
        steps = @script.calls.map.with_index(1) do |call, number|
          "  #{number}. #{@wording.of(call)}"
        end
        all = @script.calls.each_index.flat_map { |id| matches(id) }.uniq.sort
        ["expected the block, in this order, to", *steps,
         *section("But the calls came like this:", all.map { [_1, nil] }, nil)]
      end

      # `entries` are pairs of a message's id and the kind of its miss.
      def section(title, entries, id)
        return [] if entries.empty?

        lines = entries.first(MOST_CALLS).flat_map { |message, kind| entry(message, kind, id) }
        more = entries.size - MOST_CALLS
        ["", title, *lines, *("  ... and #{Text.number(more)} more" if more.positive?)]
      end

      def entry(message, kind, id)
        sent = @check.log.details(message)
        places = sent.trace.map.with_index do |place, index|
          "#{index.zero? ? "at" : "from"} " \
            "#{@palette.paint(:location, Text.location(place.path, place.lineno))}"
        end
        details = [*(reasons(sent, kind, id) if kind), *places]
        ["  #{@palette.paint(:unexpected, source_of(sent))}", *details.map { "    #{_1}" }]
      end

      def source_of(sent)
        receiver = @script.cast.name_of(sent.receiver) || who(sent.receiver)
        arguments = "(#{@code.arguments(sent.arguments, sent.keywords)})"
        arguments = nil if sent.arguments.empty?
        Text.clip("#{receiver}.#{sent.name}#{arguments}", 2 * WIDTH)
      end

      def reasons(sent, kind, id)
        return ["sent by #{who(sent.sender)}"] if kind == :wrong_sender

        line = @check.definition.messages[id]
        differences = Reporting::Difference.new(@check, line, sent).of(kind)
        fault = @check.faults.find { |one| one.message == sent.id && Exception === one.error }
        differences += ["comparing raised #{Reflection.describe(fault.error)}"] if fault
        differences = ["its when block was false"] if differences.empty? && line.condition
        differences.map { |text| Text.clip(text, 2 * WIDTH) }
      end

      def who(object) = Printing::Lines.new(@script.cast, 60).who(object)
    end
  end
end
