# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # The call stack of a message, as {SentMessage#stack} gives it to a `when` or a `described_as`.
    class Stack
      # The gem's own questions go to this, since it answers them without making {#frames}.
      #
      # @api private
      attr_reader :native

      # @api private
      def initialize(native)
        @native = native
        @frames = nil
      end

      # The frames of Ruby code, nearest first. Each has a `path`, a `line`, a `method_name`, a
      # `library`, and a `kind`: `:project`, `:test`, `:test_tool`, `:gem` or `:ruby`.
      #
      # @return [Array]
      def frames = @frames ||= @native.frames

      # The position of the nearest frame of test code.
      #
      # @return [Integer, nil] `nil` on a thread that no test code has started
      def test_position = @native.test_position

      # The position of the frame by which the test has entered other code, past any test tools.
      # With no test on the stack, it is the project's outermost frame.
      #
      # @return [Integer, nil] `nil` if the test has sent the message itself
      def entry_position = @native.entry_position

      # A number for the call that is running at this position. It is the same for all the messages
      # of that call, and differs for the next. Ask only while the message is being sent.
      #
      # @return [Integer, nil] `nil` for code that is no method or block
      def call_number(position) = call_at(position)&.number

      # The `self` of each method that is running, nearest first. It is slow. Ask only while the
      # message is being sent.
      #
      # @param up_to [Object, nil] a frame: stop at the first method in its file
      # @return [Array<Object>]
      def objects(up_to: nil) = @native.objects(up_to)

      # @api private
      def call_at(position) = Calls.at(@native.frame_at(position), @native.size - position)
    end
  end
end
