# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # One `SELECT` while it is being sent.
    class Query
      # The statement with `?` for each value.
      attr_reader :shape

      attr_reader :stack

      # What its stack says of it: in which request or job it was sent, by which of the project's
      # lines, and through which part of ActiveRecord. `query.rs` explains each answer.
      attr_reader :origin

      def initialize(shape, stack)
        @shape = shape
        @stack = stack
        @origin = stack.native.as_query
      end

      def table = Sql.table(shape)

      # A number for the request, the job or the call from a test. `nil` for a query that a test
      # sends itself.
      def scope_number
        position = origin.scope_position
        position && stack.call_number(position)
      end

      def bypasses_the_cache?
        shape.match?(/\bFOR UPDATE\b/i) || origin.reload? || origin.uncached?
      end

      # The `self` of each method between the project's line and the query, nearest first. It is
      # slow.
      def library_objects = stack.objects(up_to: origin.line)
    end
  end
end
