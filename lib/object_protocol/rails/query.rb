# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # One `SELECT` while it is being sent, and what its stack says of it.
    class Query
      # The library and the method in which a request or a job runs.
      WORK = { "dispatch" => "actionpack", "perform_now" => "activejob",
               "execute_job" => "sidekiq" }.freeze
      FACTORIES = %w[factory_bot factory_bot_rails fabrication].freeze
      TEMPLATE = /\.(erb|haml|slim|builder|jbuilder|rabl|rsb)\z/
      MOST_LINES = 5

      # The statement with `?` for each value.
      attr_reader :shape

      attr_reader :stack

      def initialize(shape, stack)
        @shape = shape
        @stack = stack
        @frames = stack.frames
        @own_position = @frames.index(&:own?) || @frames.size
        @work_position = @frames.index { |frame| begins_work?(frame) }
        @scope_position = @work_position || stack.entry_position
      end

      # Where on the stack the request, the job or the call from a test begins. `nil` for a query
      # that a test sends itself.
      attr_reader :scope_position

      # The nearest frame of the project or a test, or `nil`.
      def line = @frames[@own_position]

      def table = Sql.table(shape)

      def in_request_or_job? = !@work_position.nil?

      def in_rake_task? = @frames[scope_position].library == "rake"

      def from_a_factory?
        !in_request_or_job? && @frames.any? { |frame| FACTORIES.include?(frame.library) }
      end

      def preload? = passes?("/associations/preloader")

      def of_association? = passes?("/associations/")

      # A query in the block of `find_each` is no batch.
      def batch? = passes?("/relation/batches.rb") && !of_association?

      # Whether it was counted when `load_async` was called.
      def awaited? = passes?("/future_result.rb") && calls?("result")

      # Rails' own readers call a `reload` too, so it must be the one that the project has called.
      def reload? = library_frames.last&.method_name == "reload" || calls?("force_reload_reader")

      def bypasses_the_cache?
        shape.match?(/\bFOR UPDATE\b/i) || reload? ||
          @frames.any? { |frame| frame.method_name == "uncached" }
      end

      # Whether a library's method of this name lies between the project's line and the query.
      def calls?(name) = library_frames.any? { |frame| frame.method_name == name }

      def passes?(path) = library_frames.any? { |frame| frame.path.include?(path) }

      # The `self` of each of those methods, nearest first. It is slow.
      def library_objects = stack.objects(up_to: line)

      # The project's lines by which it came, nearest first. Each level of a recursion has the same.
      def route
        lines = []
        @frames.first(scope_position + 1).select(&:own?).each do |frame|
          again = lines.index { |nearer| recursion?(nearer, frame) }
          again ? lines.slice!((again + 1)..) : lines << frame
        end
        lines.first(MOST_LINES)
      end

      # Whether one of the project's lines has led back to itself on the way.
      def recursive?
        own = @frames.first(scope_position + 1).select(&:own?)
        runs = own.chunk_while { |nearer, further| nearer.equal?(further) }.map(&:first)
        runs.uniq.size < runs.size || own.tally.values.max.to_i > 2
      end

      private

      def library_frames = @library_frames ||= @frames.first(@own_position)

      def begins_work?(frame)
        library = frame.library
        return false unless library && WORK[frame.method_name] == library

        library != "actionpack" || frame.path.end_with?("/action_controller/metal.rb")
      end

      # Outside a method or a template, one file may hold many unrelated blocks.
      def recursion?(nearer, frame)
        return true if nearer.equal?(frame)

        nearer.same_method?(frame) && (!frame.method_name.nil? || TEMPLATE.match?(frame.path))
      end
    end
  end
end
