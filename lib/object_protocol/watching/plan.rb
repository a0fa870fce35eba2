# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # What is to be watched. `selections` says for each of the `parts` which methods to wrap, and
    # `interest` which messages to log. `narrowed_names` are those of the participants whose
    # libraries' methods are left unwrapped.
    Plan = Struct.new(:parts, :selections, :interest, :narrowed_names) do
      # For a check afterwards, which may ask about anything.
      def self.everything(cast)
        parts = cast.bound_parts
        new(parts, [Selections::EVERYTHING] * parts.size, Selections::INTEREST_IN_EVERYTHING,
            Part::NO_NAMES)
      end

      # The same with only the parts that the block accepts.
      def select_parts
        kept = parts.each_index.select { |index| yield parts[index] }
        Plan.new(parts.values_at(*kept), selections.values_at(*kept), interest, narrowed_names)
      end

      # With no recording, it only keeps wrappers in place.
      def native_watch(recording = nil, check = nil, scope = nil)
        Native::Watch.new(parts.map(&:native), selections, recording, check, scope)
      end

      # `mode` is `:recorded` or `:live`.
      def native_recording(mode)
        limits = Limits::CURRENT
        Native::Recording.new(mode, parts.map(&:native), interest, limits.messages,
                              limits.copied_bytes)
      end
    end
  end
end
