# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # Tells one call of a method or a block from the next.
    #
    # Two messages with the very same stack may come from one call that loops, or from two calls.
    # Ruby gives a frame no identity. So the first time that anyone asks about some code, a
    # TracePoint is aimed at that code alone, and from then on says when a call of it begins or
    # ends. The TracePoint stays, since under YJIT each new one throws all compiled code away.
    class Calls
      # One call. `on_return` is given its value and its receiver, unless it raises.
      Call = Struct.new(:number, :on_return)

      # More frames than the extension ever reads.
      DEEPEST = 2_048

      @by_code = {}.compare_by_identity
      @by_frame = {}.compare_by_identity
      @frames_by_path = {}
      @loading = nil
      @count = 0

      class << self
        # The call that is running in this frame, which has `depth - 1` others below it.
        # `nil` for code that is never called, such as a file's top level.
        def at(frame, depth)
          calls = @by_frame.fetch(frame) { remember(frame, of_code_in(frame)) }
          calls&.at(depth)
        end

        def next_number = @count += 1

        private

        # A file may be loaded again, and its lines are then new code.
        def remember(frame, calls)
          @loading ||= Originals.trace(:script_compiled) do |event|
            frames = @frames_by_path.delete(event.instruction_sequence.path.b)
            frames&.each { |stale| @by_frame.delete(stale) }
          end
          @loading.enable unless @loading.enabled?
          (@frames_by_path[frame.rubys_path.b] ||= []) << frame
          @by_frame[frame] = calls
        end

        def of_code_in(frame)
          code = frame.running_code
          return unless code

          @by_code.fetch(code) { @by_code[code] = traced(code) }
        end

        def traced(code)
          events = code.trace_points.map(&:last)
          return new(code, :call, :return) if events.include?(:call)

          new(code, :b_call, :b_return) if events.include?(:b_call)
        end
      end

      def initialize(code, beginning, ending)
        @running = {}
        trace = Originals.trace(beginning, ending) do |event|
          next if @running.empty?

          # An exception ends a call with no event, so the next beginning must end it too.
          # The top of the stack is this block.
          call = @running.delete(key_for(Native.stack_depth - 1))
          call.on_return&.call(event.return_value, event.self) if call && event.event == ending
        end
        trace.enable(target: code)
      end

      def at(depth) = @running[key_for(depth)] ||= Call.new(Calls.next_number)

      private

      def key_for(depth) = (Reflection.id_of(Originals.fiber) * DEEPEST) + depth
    end
  end
end
