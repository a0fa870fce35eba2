# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Reads the stack of an offending message, and picks the frames that a finding is known by.
    class Blame
      # It leaves out the middleware that would clean up after a request.
      CONTROLLER_TEST = "actionpack/lib/action_controller/test_case.rb"
      LAUNCHERS = %w[bin bundler rake].freeze
      MOST_CALLS = 12

      # A line that only runs the block which its method was given.
      PASSES_ON = /\A([^#"']|"[^"]*"|'[^']*')*
                   (\byield\b|\b(block|blk|action)\.call\b|&(block|blk|action)?\))/x

      # Code that stands between two libraries and does none of their work.
      PLUMBING = %r{
        \A(concurrent-ruby|connection_pool|zeitwerk|bootsnap|monitor|mutex_m|timeout|benchmark)/|
        /active_support/(concurrency/|notifications|callbacks|core_ext/|deprecation|execution_|
                         isolated_|tagged_logging|logger|dependencies|option_merger|lazy_load)
      }x

      # `carriers` are the libraries that only pass the message on to its receiver. `call` has the
      # details of the innermost call that a rule has around the message. If a description says
      # within which frame the message counts, `depth` is how many frames that has from the bottom.
      def initialize(frames, carriers, call: nil, depth: nil)
        @frames = frames
        @carriers = carriers + LAUNCHERS
        @call = call
        @depth = depth
        @own = @frames.index(&:own?) || @frames.size
        @place = place_index
        @via = find_via
      end

      # `nil` if no Ruby code sent the message.
      def place = @frames[@place]

      def origin = { project: "project", test: "test" }.fetch(place&.kind, "dependency")

      attr_reader :via

      # For each library, the line by which it was entered.
      def through
        between = @frames.first(@place).select(&:library)
        by_library = between.reverse.group_by(&:library).values
        by_library.filter_map { |frames| frames.find { |frame| !PLUMBING.match?(frame.path) } }
      end

      def calls
        own = @frames.drop(@place + 1).select(&:own?)
        [place, *own].compact.uniq.first(MOST_CALLS)
      end

      private

      def find_via
        return unless origin == "project"

        inside = frames_inside_the_call
        found = inside ? outermost_of(inside) : caller_of_place
        found unless found.equal?(place)
      end

      def place_index
        return @own if @frames[@own]&.kind == :project

        between = @frames.first(@own)
        return @own if @frames[@own] && between.any? { _1.path == CONTROLLER_TEST }

        culprit = between.index { |frame| frame.kind == :gem && !@carriers.include?(frame.library) }
        culprit || (@own < @frames.size ? @own : 0)
      end

      # An around_action is outside every action, and says nothing of which one this is.
      def outermost_of(frames)
        frames.reverse_each.find do |frame|
          next false unless frame.kind == :project

          !PASSES_ON.match?(Project.current.line_of(frame.file, frame.line)&.scrub)
        end
      end

      # A block's frame is followed by that of the method which it was written in.
      def caller_of_place
        found = @frames.drop(@place + 1).find do |frame|
          frame.kind == :test || (frame.kind == :project && !frame.same_method?(place))
        end
        found if found&.kind == :project
      end

      # Nearest first. `nil` if the call is not on this stack, as when a fiber sent the message.
      def frames_inside_the_call
        return @frames.first([@frames.size - @depth + 1, 0].max) if @depth
        return unless @call&.stack

        outer = @call.stack.frames
        return unless @frames.size >= outer.size && @frames.last(outer.size) == outer

        inside = @frames.first(@frames.size - outer.size)
        block = block_index(inside, outer)
        block ? inside[..block] : inside
      end

      # A block's frame has the name of the method that it was written in, which is one of the
      # call's own callers unless the block was stored.
      def block_index(inside, outer)
        block = @call.block_frame
        return unless block

        candidates = inside.each_index.select do |index|
          frame = inside[index]
          frame.path == block.path && frame.line >= block.line
        end
        written_here = candidates.select { |index| outer.any? { _1.same_method?(inside[index]) } }
        not_the_callee = ->(index) { inside[index].method_name != @call.name.name }
        written_here.reverse.find(&not_the_callee) || candidates.reverse.find(&not_the_callee)
      end
    end
  end
end
