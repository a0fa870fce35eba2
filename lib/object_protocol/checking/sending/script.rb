# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Some calls in their order, as a protocol.
    #
    # The extension knows each object by its position. Finding what the test calls it means reading
    # the test's source, so `cast` and `definition` are made only for a report or a doubt.
    class Script
      NAMES = Hash.new { |names, position| names[position] = :"object #{position}" }

      attr_reader :calls
      # As {Matching::Blocks} asks for them.
      alias messages calls

      def initialize(calls, negated)
        @calls = calls
        @negated = negated
        @names = {}.compare_by_identity
        @cast = @definition = nil
      end

      def negated? = @negated

      def session
        lines = []
        patterns = calls.map { |call| pattern_for(call, lines) }
        fields = { block: { members: lines }, patterns: }
        Watching::Sessions.of_calls(fields, @names, Matching::Blocks.new(self, nil))
      end

      # Each object has a name that is fit for a report.
      def cast
        @cast ||= begin
          objects = distinct(calls.flat_map { |call| [call.receiver, *call.senders] })
          labels = Quiet.run { Labels.for(objects, calls) }
          Watching::Cast.new(labels, labels.zip(objects).to_h, inclusive: true)
        end
      end

      def name_of(object) = cast.participants.find { |_, one| Reflection.same?(one, object) }&.first

      def definition
        @definition ||= Definition.build(cast.names) do |builder|
          builder.location = calls.first.location
          calls.each { |call| add_line(builder, call) }
        end
      end

      private

      # Adds the call's line too.
      def pattern_for(call, lines)
        receiver = @names[call.receiver] ||= NAMES[@names.size]
        sender = (@names[call.senders.first] ||= NAMES[@names.size] unless call.senders.empty?)
        pattern = Definition::Pattern.new(call).with_parties(sender, receiver, [call.name])
        if @negated
          lines << { form: :never_sends, id: lines.size }
          return pattern.update(negative: true, upper_bound: true)
        end

        count = call.required_count
        lines << { form: :sends, id: lines.size, min: count.min, max: count.max }
        return pattern if count.min.positive?

        pattern.update(optional: true, upper_bound: !count.max.nil?, negative: count.max&.zero?)
      end

      def distinct(objects)
        seen = {}.compare_by_identity
        objects.each { |object| seen[object] = true }
        seen.keys
      end

      def add_line(builder, call)
        stand_in = ->(object) { builder.stand_ins.fetch(name_of(object)) }
        sender = call.senders.map(&stand_in).first || builder.anyone
        form = negated? ? :never_sends : :sends
        line = builder.expect(form, sender, [call.name], call.location, nil)
        line.to(stand_in.call(call.receiver))
        line.take_constraints(call, negated? ? nil : call.required_count)
      end
    end
  end
end
