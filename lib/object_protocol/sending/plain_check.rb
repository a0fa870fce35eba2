# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Checks the commonest kind of call: one that must come, of a public method of one object.
    # Nothing about it needs planning, so it is handed to the extension with no {Script}.
    class PlainCheck
      Selections = Watching::Selections

      # What is watched for one method's name. It holds no object, so every example can share it.
      Watched = Struct.new(:names, :selection, :interest, :interest_with_sender)

      WATCHED = Hash.new do |known, name|
        names = [name].freeze
        selection = Selections.named(names)
        known[name] = Watched.new(
          names, selection,
          Selections.interest(logged: selection, with_sender: Selections::NOTHING),
          Selections.interest(logged: selection, with_sender: selection)
        )
      end

      def self.fits?(call)
        return false if call.optional? || call.condition
        return false if Watching::Selector === call.receiver
        return false if Watching::Selector === call.senders.first

        Native.answers?(call.receiver, call.name)
      end

      # The extension's check.
      attr_reader :native

      def initialize(call)
        watched = WATCHED[call.name]
        has_sender = !call.senders.empty?
        parts = [part(:receiver, call.receiver)]
        parts << part(:sender, call.senders.first) if has_sender
        interest = has_sender ? watched.interest_with_sender : watched.interest
        limits = Limits::CURRENT
        @recording = Native::Recording.new(:live, parts, interest, limits.messages,
                                           limits.copied_bytes)
        protocol = protocol_for(call, (:sender if has_sender), watched.names)
        @native = Native::Check.new(protocol, @recording, nil)
        @watch = Native::Watch.new(parts, [watched.selection, Selections::NOTHING], @recording,
                                   @native, nil)
      end

      # Returns the block's value.
      def watch(block) = Native.run_watched_block(@watch, block)

      # Whether it has passed, with nothing more to be said.
      def clean_pass?
        return false if @recording.overflowed?

        native.decide(Limits::CURRENT.search, false) == true && native.errors.empty?
      end

      private

      def part(name, object)
        none = Watching::Part::NO_NAMES
        Native::Part.new(name, :object, object, nil, nil, none, none, Class === object)
      end

      def protocol_for(call, sender, names)
        count = call.required_count
        line = { form: :sends, id: 0, min: count.min, max: count.max }
        pattern = Definition::Pattern.new(call).with_parties(sender, :receiver, names)
        Native::Protocol.new({ block: { members: [line] }, patterns: [pattern] })
      end
    end
  end
end
