# frozen_string_literal: true

class ObjectProtocol
  # Raises an error that points at the user's line, in its message and in its backtrace.
  module Mistake
    class << self
      def raise(error_class, text, location = nil, **cause)
        Kernel.raise(build(error_class, text, location), **cause)
      end

      def build(error_class, text, location = nil)
        frames = Places.users_frames
        location ||= frames.first
        text = "#{text} (#{location.path}:#{location.lineno})" if location
        error = error_class.new(text)
        error.set_backtrace([location, *frames].compact.map(&:to_s).uniq)
        error
      end

      def no_block(method)
        raise(ArgumentError, "#{method} needs a block. Pass it in braces, since a `do` block " \
                             "can go to another call.")
      end

      def dropped_block(method, fix, error_class = ArgumentError)
        raise(error_class, "#{method} takes no block, so this one would never run. #{fix}")
      end

      def wrong_type(given, wanted) = raise(ArgumentError, "#{show(given)} is not #{wanted}")

      def expect_protocol(given)
        unless ObjectProtocol === given
          wrong_type(given, "a protocol. Define one with ObjectProtocol.new.")
        end
      end

      # A value that the user gave, short and safe.
      def show(value) = Inspector.new(60).call(value)
    end
  end
end
