# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Shortens the project's frames that have led to a query, so that each level of a recursion has
    # the same.
    module Routes
      TEMPLATE = /\.(erb|haml|slim|builder|jbuilder|rabl|rsb)\z/
      MOST_LINES = 5
      MOST_REMEMBERED = 10_000

      @known = {}

      class << self
        # Both are nearest first.
        def of(frames)
          @known.clear if @known.size > MOST_REMEMBERED
          @known[frames] ||= without_recursion(frames).first(MOST_LINES).freeze
        end

        private

        def without_recursion(frames)
          lines = []
          frames.each do |frame|
            again = lines.index { |nearer| recursion?(nearer, frame) }
            if again
              lines = lines.first(again + 1)
            else
              lines << frame
            end
          end
          lines
        end

        # Outside a method or a template, one file may hold many unrelated blocks.
        def recursion?(nearer, frame)
          return true if nearer.equal?(frame)

          nearer.same_method?(frame) && (!frame.method_name.nil? || TEMPLATE.match?(frame.path))
        end
      end
    end
  end
end
