# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # The messages of one execution. They stay in the extension until they are asked for.
    class Log
      attr_reader :cast, :plan, :native

      # The participants that are saved records, of which the block had other copies.
      attr_accessor :copied_names

      # `mode` is `:recorded`, `:live`, or `:enforced` with a recording that the extension has made.
      def initialize(cast, plan = Plan.everything(cast), mode = :recorded, native = nil)
        @cast = cast
        @plan = plan
        @mode = mode
        @copied_names = Part::NO_NAMES
        @limit = Limits::CURRENT.messages
        @native = native || plan.native_recording(mode)
      end

      def live? = @mode != :recorded

      def narrowed_names = plan.narrowed_names

      # Whether calls of the participant's private or protected method are in it.
      def watches_non_public?(name, method)
        plan.parts.any? { |part| part.name == name && part.non_public.include?(method) }
      end

      # Runs the block and returns its value. A native check is told of each message as it is sent.
      # `scope` is from {Cast#scope_for}.
      def watch(block, check = nil, scope = nil)
        watch = plan.native_watch(native, check, scope)
        result = if cast.by_name?
                   following_names { Native.run_watched_block(watch, block) }
                 else
                   Native.run_watched_block(watch, block)
                 end
        verify_whole
        result
      end

      def verify_whole
        return unless native.overflowed?

        Mistake.raise(LimitError, "the block sent more than #{@limit} messages. " \
                                  "Watch less of it, or raise ObjectProtocol.limits.messages.")
      end

      # Of the messages that pass the tests, which `select` in the extension lists.
      def ids(**tests) = native.ids(tests)

      def details(id) = Details.of(native, id) { |value| revive(value) }

      # The value, with each object that the log let go of back in its place if it is still alive.
      def revive(value)
        return value unless @mode == :enforced

        Native.quietly do
          Matchers.map(value) do |part, _|
            WeakReference === part ? part.remains.fetch(0, part) : part
          end
        end
      end

      private

      def following_names
        followers = Constant.followers_for(plan)
        followers.each(&:start)
        yield
      ensure
        followers&.each(&:stop)
      end
    end
  end
end
