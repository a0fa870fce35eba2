# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Reads the stack of an offending message, and picks the frames that a finding is known by.
    class Trail
      Frame = Struct.new(:source, :line, :method_name) do
        def kind = source.kind

        def to_finding = Finding::Frame.new(source.path, line, method_name, source.library)

        def same_method?(other)
          source.path == other.source.path && method_name == other.method_name
        end
      end

      # Rails names a template's method after numbers that differ from run to run.
      TEMPLATE_METHOD = /\A_.*__?\d+_\d+\z/
      TEST_TOOLS = /\A(rspec|minitest|cucumber|capybara|factory_bot|
                      (test-unit|test|mocha|rr|flexmock|webmock|vcr|rack-test)\z)/x
      # It leaves out the middleware that would clean up after a request.
      CONTROLLER_TEST = "actionpack/lib/action_controller/test_case.rb"
      LAUNCHERS = %w[bin bundler rake].freeze
      MOST_CALLS = 12

      # A line that only runs the block which its method was given.
      PASSES_ON = /\A[^#"']*(\byield\b|\b(block|blk|action)\.call\b|&(block|blk|action)?\))/

      # `call` is the innermost call that a rule has around the message, or `nil`.
      # `carriers` are the libraries that only pass the message on to its receiver.
      def initialize(log, message, call, carriers)
        @frames = log.native.stack_of(message).fetch(:stack).map { |id| frame_at(id) }
        @carriers = carriers + LAUNCHERS
        @call = call && log.native.stack_of(call)
        @call_name = call && log.details(call).name.name
        @own = @frames.index { |frame| %i[project test].include?(frame.kind) } || @frames.size
        @place = place_index
      end

      # `nil` if no Ruby code sent the message.
      def place = @frames[@place]

      def origin = { project: "project", test: "test" }.fetch(place&.kind, "dependency")

      def via
        return unless origin == "project"

        inside = frames_inside_the_call
        found = inside ? outermost_of(inside) : caller_of_place
        found unless found.nil? || found == place
      end

      # For each library, the line by which it was entered.
      def through
        between = @frames.first(@place).select { |frame| frame.kind == :gem }
        between.reverse.uniq { |frame| frame.source.library }
      end

      def calls
        own = @frames.drop(@place + 1).select { |frame| %i[project test].include?(frame.kind) }
        [place, *own].compact.uniq.first(MOST_CALLS)
      end

      private

      def frame_at(id)
        path, line, method = Native.place(id)
        name = Text.clean(method) if method && !TEMPLATE_METHOD.match?(Text.clean(method))
        Frame.new(Session.project.source_of(path), line, name)
      end

      def place_index
        return @own if @frames[@own]&.kind == :project

        between = @frames.first(@own)
        return @own if @frames[@own] && between.any? { _1.source.path == CONTROLLER_TEST }

        culprit = between.index do |frame|
          library = frame.source.library
          library && !TEST_TOOLS.match?(library) && !@carriers.include?(library)
        end
        culprit || (@own < @frames.size ? @own : 0)
      end

      # An around_action is outside every action, and says nothing of which one this is.
      def outermost_of(frames)
        frames.reverse_each.find do |frame|
          next false unless frame.kind == :project

          !PASSES_ON.match?(Session.line_of(frame.source.file, frame.line))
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
        return unless @call

        outer = @call.fetch(:stack).map { |id| frame_at(id) }
        return unless @frames.size >= outer.size && @frames.last(outer.size) == outer

        inside = @frames.first(@frames.size - outer.size)
        block = block_index(inside, outer)
        block ? inside[..block] : inside
      end

      # A block's frame has the name of the method that it was written in, which is one of the
      # call's own callers unless the block was stored.
      def block_index(inside, outer)
        return unless @call[:block]

        block = frame_at(@call[:block])
        candidates = inside.each_index.select do |index|
          frame = inside[index]
          frame.source.path == block.source.path && frame.line >= block.line
        end
        written_here = candidates.select { |index| outer.any? { _1.same_method?(inside[index]) } }
        not_the_callee = ->(index) { inside[index].method_name != @call_name }
        written_here.reverse.find(&not_the_callee) || candidates.reverse.find(&not_the_callee)
      end
    end
  end
end
