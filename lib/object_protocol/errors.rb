# frozen_string_literal: true

class ObjectProtocol
  # The base of the gem's own errors.
  class Error < StandardError; end

  # A protocol, or a `have_message`, is written wrongly.
  class DefinitionError < Error; end

  # A protocol's names and the real objects do not go together.
  class BindingError < Error; end

  # A check went past one of {ObjectProtocol.limits}, and has no verdict.
  class LimitError < Error; end

  # Raises an error that points at the user's line, in its message and in its backtrace.
  module Mistake
    NOT_THE_USERS = %r{\A#{Regexp.escape(__dir__)}(/|\.rb)|\A<internal:|/(lib|vendor_ruby)/(rspec|minitest|rbs)/}

    class << self
      def raise(error_class, text, location = nil)
        frames = users_frames
        location ||= frames.first
        text = "#{text} (#{location.path}:#{location.lineno})" if location
        Kernel.raise error_class, text, [location, *frames].compact.map(&:to_s).uniq
      end

      def no_block(method)
        raise(ArgumentError, "#{method} needs a block. Pass it in braces, since a `do` block can go to another call.")
      end

      # A value that the user gave, short and safe.
      def show(value) = Reporting::Inspector.new(60).call(value)

      def users_frames = caller_locations.drop_while { |frame| NOT_THE_USERS.match?(frame.path) }
    end
  end
end
