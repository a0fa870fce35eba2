# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Some calls in their order, with a name for each object in them. It is all that the extension
    # needs of a protocol.
    class Script
      ONCE = Definition::Count.new(1, 1)
      NUMBERED_NAMES = Hash.new { |names, number| names[number] = :"object#{number}" }

      # The distinct receivers and senders of the calls.
      def self.objects_in(calls)
        objects = []
        calls.each do |call|
          [call.receiver, *call.senders].each do |object|
            objects << object if objects.none? { |known| Reflection.same?(known, object) }
          end
        end
        objects
      end

      # With names that are fit for a report.
      def self.labelled(calls, negated)
        new(calls, negated) { |objects| Native.quietly { Labels.for(objects, calls) } }
      end

      attr_reader :calls, :cast

      # The block gives the objects their names.
      def initialize(calls, negated)
        @calls = calls
        @negated = negated
        @objects = Script.objects_in(calls)
        @names = block_given? ? yield(@objects) : Array.new(@objects.size) { NUMBERED_NAMES[_1] }
        participants = @objects.map { |one| Watching::Selector === one ? one.inclusive : one }
        @cast = Watching::Cast.new(@names, @names.zip(participants).to_h)
      end

      def negated? = @negated

      # As {Matching::Blocks} asks for them.
      def messages = calls

      def name_of(object) = @names[@objects.index { |known| Reflection.same?(known, object) }]

      def count_of(call) = call.count || ONCE

      def native
        members = calls.map.with_index do |call, id|
          count = count_of(call)
          if negated?
            { form: :never_sends,
              id: }
          else
            { form: :sends, id:, min: count.min, max: count.max }
          end
        end
        Native::Protocol.new({ block: { members: }, patterns: calls.map { pattern_of(_1) } })
      end

      # Only the methods that the calls name are wrapped, and none of an object that only sends.
      def plan
        selections = []
        parts = cast.bound_parts.map do |part|
          names = calls.filter_map { |call| call.name if name_of(call.receiver) == part.name }
          selections << Watching::Selections.named(names)
          Matching::NonPublic.with_names(part, names)
        end
        Watching::Plan.new(parts, selections, interest(selections), @names)
      end

      # The protocol that says the same, for vetting.
      def definition
        Definition.build(@names) do |builder|
          builder.location = calls.first.location
          calls.each { |call| add_line(builder, call) }
        end
      end

      private

      def pattern_of(call)
        sender = name_of(call.senders.first) unless call.senders.empty?
        Definition::Pattern.new(call).with_parties(sender, name_of(call.receiver), [call.name])
      end

      def interest(selections)
        logged = selections.one? ? selections.first : Watching::Selections.named(calls.map(&:name))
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
        line.take_constraints(call, negated? ? nil : count_of(call))
      end
    end
  end
end
