# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Some calls in their order, as a protocol. Each object has a name that is fit for a report.
    class Script
      attr_reader :calls, :cast

      def initialize(calls, negated)
        @calls = calls
        @negated = negated
        objects = distinct(calls.flat_map { |call| [call.receiver, *call.senders] })
        labels = Native.quietly { Labels.for(objects, calls) }
        @names = {}.compare_by_identity
        objects.each_with_index { |object, index| @names[object] = labels[index] }
        @cast = Watching::Cast.new(labels, participants)
      end

      def negated? = @negated

      def name_of(object) = @names[object]

      # Only the methods that the calls name are wrapped, and none of an object that only sends.
      def plan
        selections = []
        parts = cast.bound_parts.map do |part|
          names = calls.filter_map { |call| call.name if name_of(call.receiver) == part.name }
          selections << Watching::Selections.named(names)
          Matching::NonPublic.with_names(part, names)
        end
        Watching::Plan.new(parts, selections, interest, cast.names)
      end

      def definition
        Definition.build(cast.names) do |builder|
          builder.location = calls.first.location
          calls.each { |call| add_line(builder, call) }
        end
      end

      private

      def distinct(objects)
        seen = {}.compare_by_identity
        objects.each { |object| seen[object] = true }
        seen.keys
      end

      def participants
        @names.to_h { |object, name| [name, widened(object)] }
      end

      def widened(object)
        case object
        when Watching::Selector then object.inclusive
        when Class then Watching::Selector.lineage(object)
        else object
        end
      end

      def interest
        logged = Watching::Selections.named(calls.map(&:name))
        nothing = Watching::Selections::NOTHING
        needs_sender = calls.any? { |call| !call.senders.empty? || call.condition }
        Watching::Selections.interest(logged:, traced: negated? ? logged : nothing,
                                      with_sender: needs_sender ? logged : nothing)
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
