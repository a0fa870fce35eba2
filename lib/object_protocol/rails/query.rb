# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # One `SELECT` while it is being sent, and what its stack says of it.
    class Query
      # The statement with `?` for each value.
      attr_reader :shape

      attr_reader :stack

      def initialize(shape, stack)
        @shape = shape
        @stack = stack
        @frames = stack.frames
        @marks = FrameMarks.of(@frames)
        @own_position = @marks.index(:own) || @frames.size
        @library_marks = @marks.first(@own_position)
        @work_position = @marks.index(:work)
        @job_position = @marks.index(:plain_job)
        @job_position = nil if @job_position && @work_position&.<(@job_position)
        @scope_position = @job_position || outer_position
      end

      # Where on the stack the request, the job or the call from a test begins. `nil` for a query
      # that a test sends itself.
      attr_reader :scope_position

      # The same, but past a plain job. A finding's via is looked for inside it, and todo files have
      # the via.
      def outer_position = @work_position || stack.entry_position || @job_position

      # The nearest frame of the project or a test, or `nil`.
      def line = @frames[@own_position]

      def table = Sql.table(shape)

      def in_request_or_job? = !(@work_position || @job_position).nil?

      # In a request, or in a job for which Rails turns the query cache on.
      def given_the_cache? = !@work_position.nil?

      def in_rake_task? = @frames[outer_position].library == "rake"

      def from_a_factory? = !in_request_or_job? && @marks.include?(:factory)

      def preload? = @library_marks.include?(:preloader)

      def of_association? = @library_marks.include?(:association)

      # A query in the block of `find_each` is no batch.
      def batch? = @library_marks.include?(:batches) && !of_association?

      # Whether it was counted when `load_async` was called.
      def awaited? = @library_marks.include?(:future) && calls?("result")

      # Rails' own readers call a `reload` too, so it must be the one that the project has called.
      def reload? = library_frames.last&.method_name == "reload" || calls?("force_reload_reader")

      def bypasses_the_cache?
        shape.match?(/\bFOR UPDATE\b/i) || reload? || @marks.include?(:uncached)
      end

      # As opposed to a count or some columns.
      def loads_records? = %w[pluck calculate exists? ids].none? { |name| calls?(name) }

      # With a block, `find` loads the whole association instead.
      def find? = (calls?("find") || calls?("find_by")) && !calls?("load_target")

      # Whether it loads many records at once.
      def list?
        return false if !loads_records? || passes?("/singular_association.rb")

        calls?("find_some") || %w[take first last find_by find].none? { |name| calls?(name) }
      end

      # Whether a library's method of this name lies between the project's line and the query.
      def calls?(name) = library_frames.any? { |frame| frame.method_name == name }

      def passes?(path) = library_frames.any? { |frame| frame.path.include?(path) }

      # Whether a frame anywhere on the stack has a path like this.
      def under?(pattern) = @frames.any? { |frame| pattern.match?(frame.path) }

      # The libraries between the project's line and the query.
      def libraries = library_frames.map(&:library).uniq

      # The `self` of each of those methods, nearest first. It is slow.
      def library_objects = stack.objects(up_to: line)

      # The project's lines by which it came, nearest first. Each level of a recursion has the same.
      def route = @route ||= Routes.of(own_frames)

      # Whether one of the project's lines has led back to itself on the way.
      def recursive?
        own = own_frames
        runs = own.chunk_while { |nearer, further| nearer.equal?(further) }.map(&:first)
        runs.uniq.size < runs.size || own.tally.values.max.to_i > 2
      end

      # All the project's lines by which it came.
      def own_frames = (@frames[@own_position..scope_position] || []).select(&:own?)

      private

      def library_frames = @library_frames ||= @frames.first(@own_position)
    end
  end
end
