# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # Keeps whatever has a part's name wrapped, from {#start} to {#stop}.
    class Follower
      attr_reader :part

      def initialize(part, selection)
        @part = part
        @selection = selection
        @watch = nil
        @has_wrapped = false
      end

      def start
        part.constant.add(self)
        wrap unless @has_wrapped
      end

      def stop
        @watch&.close
        part.constant.remove(self)
      end

      # The new watch begins before the old one ends, so that what they share stays wrapped.
      def wrap
        earlier = @watch
        @has_wrapped = true
        @watch = watch_on(part.constant.holder.first)
        @watch&.open
      ensure
        earlier&.close
      end

      private

      def watch_on(subject)
        return unless Selector.can_watch?(part.kind, subject)

        Plan.new([part.fixed_to(subject)], [@selection]).native_watch
      end
    end
  end
end
