# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # The call stack of a message, as {SentMessage#stack} gives it to a `when` or a `described_as`.
    class Stack
      # What a runner calls is a test, whatever its file is named.
      RUNNERS = %w[rspec-core rspec-expectations rspec minitest test-unit test cucumber].freeze
      # A test's own loop may run in these, as `Order.all.map(&:total)` does.
      DATA_LIBRARIES = %w[activerecord activemodel activesupport].freeze
      # `:test` for a frame at which test code begins, and otherwise `:other`. A stack has a hundred
      # frames, so each is judged only once.
      ROLES = Hash.new do |known, frame|
        is_runner = frame.kind == :test_tool && RUNNERS.include?(frame.library)
        is_unit = frame.method_name == "unit" && Project.current.own_file?(frame.path)
        known[frame] = frame.kind == :test || is_runner || is_unit ? :test : :other
      end.compare_by_identity
      private_constant :RUNNERS, :DATA_LIBRARIES, :ROLES

      # @return [Array<Frame>] the frames of Ruby code, nearest first
      attr_reader :frames

      # @api private
      def initialize(frames)
        @frames = frames
      end

      # The position of the nearest frame of test code.
      #
      # @return [Integer, nil] `nil` on a thread that no test code has started
      def test_position
        position = ROLES.values_at(*frames).index(:test)
        return position if position && frames[position].kind == :test

        position ||= frames.size if frames.last&.rubys_path == $PROGRAM_NAME
        position && end_of_body(position)
      end

      # The position of the frame by which the test has entered other code, past any test tools.
      # With no test on the stack, it is the project's outermost frame.
      #
      # @return [Integer, nil] `nil` if the test has sent the message itself
      def entry_position
        position = test_position
        return frames.rindex(&:own?) unless position

        frames.first(position).rindex { |frame| !passes_on?(frame) }
      end

      # A number for the call that is running at this position. It is the same for all the messages
      # of that call, and differs for the next. Ask only while the message is being sent.
      #
      # @return [Integer, nil] `nil` for code that is no method or block
      def call_number(position) = call_at(position)&.number

      # The `self` of each method that is running, nearest first. It is slow. Ask only while the
      # message is being sent.
      #
      # @param up_to [Frame, nil] stop at the first method in this frame's file
      # @return [Array<Object>]
      def objects(up_to: nil) = Native.running_objects(frames.first&.rubys_path, up_to&.rubys_path)

      # @api private
      def call_at(position) = Calls.at(frames[position], frames.size - position)

      private

      # The body is the first own frame that the runner has called. It ends with its last block.
      def end_of_body(runner_position)
        body = frames.first(runner_position).rindex(&:own?)
        return runner_position unless body

        position = body
        (body - 1).downto(0) do |nearer|
          frame = frames[nearer]
          break unless frame.same_method?(frames[body]) || passes_on?(frame)

          position = nearer if frame.own?
        end
        position
      end

      def passes_on?(frame)
        frame.kind == :test_tool || DATA_LIBRARIES.include?(frame.library) ||
          (frame.kind == :ruby && Project.current.own_file?(frame.path))
      end
    end
  end
end
