# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Some calls in their order, as a protocol.
    #
    # The extension knows each object by its position. Finding what the test calls it means reading
    # the test's source, so `cast` and `definition` are made only for a report or a doubt.
    class Script
      NAMES = Hash.new { |names, position| names[position] = :"object #{position}" }
      NONE = [].freeze

      attr_reader :calls
      # The calls, and after them those of other scripts that an `only` must allow. Those have a
      # pattern here, but no place in the order.
      attr_reader :messages
      # A {Double} for each stub that stands on one, once there is a session.
      attr_reader :doubles
      # The extension adds the error of each stubbed call that the real method would have refused.
      attr_reader :refusals

      # `others` are expected of the same block by other scripts.
      def initialize(calls, negated, others = NONE)
        @calls = calls
        @messages = others.empty? ? calls : calls + allowed_among(others)
        @negated = negated
        @doubles = NONE
        @refusals = []
        @names = {}.compare_by_identity
        @cast = @definition = nil
      end

      def negated? = @negated

      def session
        fields = { block: { members: [] }, patterns: [], stubs: [], exclusive: [] }
        messages.each { |call| add_call(call, fields) }
        Watching::Sessions.of_calls(fields, @names, Matching::Blocks.new(self, nil))
      end

      # Of the calls that have `only`.
      def exclusive_ids = calls.each_index.select { |id| calls[id].exclusive }

      # Each object has a name that is fit for a report.
      def cast
        @cast ||= begin
          objects = distinct(messages.flat_map { |call| [call.receiver, *call.senders] })
          labels = Quiet.run { Labels.for(objects, messages) }
          Watching::Cast.new(labels, labels.zip(objects).to_h, inclusive: true)
        end
      end

      def name_of(object) = cast.participants.find { |_, one| Reflection.same?(one, object) }&.first

      def definition
        @definition ||= Definition.build(cast.names) do |builder|
          builder.location = calls.first.location
          messages.each { |call| add_line(builder, call) }
        end
      end

      private

      def allowed_among(others)
        names = calls.select(&:exclusive).map(&:name)
        others.select { |other| names.include?(other.name) }
      end

      # Adds it to the `fields` of a protocol, as the extension reads them.
      def add_call(call, fields)
        id = fields[:patterns].size
        receiver = @names[call.receiver] ||= NAMES[@names.size]
        sender = (@names[call.senders.first] ||= NAMES[@names.size] unless call.senders.empty?)
        pattern = Definition::Pattern.new(call).with_parties(sender, receiver, [call.name])
        fields[:patterns] << pattern
        return if id >= calls.size

        add_to_order(call, id, pattern, fields[:block][:members])
        add_stub(call, receiver, fields[:stubs]) if call.stub
        fields[:exclusive] << id if call.exclusive
      end

      def add_to_order(call, id, pattern, lines)
        if @negated
          lines << { form: :never_sends, id: }
          pattern.update(negative: true, upper_bound: true)
          return
        end

        count = call.count || Call::ONCE
        lines << { form: :sends, id:, min: count.min, max: count.max }
        return if count.min.positive?

        pattern.update(optional: true, upper_bound: !count.max.nil?, negative: count.max&.zero?)
      end

      def add_stub(call, receiver, stubs)
        stub = { receiver:, name: call.name, value: call.stub.value, block: call.stub.block,
                 refusals: }
        if Frameworks.any_librarys_double?(call.receiver)
          double = Double.new(call)
          @doubles += [double]
          stub.update(double: true, doubled: double.doubled)
        end
        stubs << stub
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
        line.take_constraints(call, count_for_vetting(call))
      end

      # A protocol has no `only`, so vetting would take `at_least(0).only` for an empty check.
      def count_for_vetting(call)
        return if negated?

        count = call.required_count
        is_unbounded = count.min.zero? && count.max.nil?
        count unless is_unbounded && !call.always_holds?
      end
    end
  end
end
