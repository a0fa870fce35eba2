# frozen_string_literal: true

class ObjectProtocol
  # Finds where the user has written something.
  module Places
    Place = Struct.new(:path, :lineno) do
      def to_s = "#{path}:#{lineno}"
    end

    class << self
      def users_frames = caller_locations.drop_while { |frame| machinery?(frame) }

      # The first of them, at a cost that does not grow with the stack.
      def users_frame
        caller_locations(1, 8).find { |frame| !machinery?(frame) } || users_frames.first
      end

      def of_block(block) = block.source_location&.then { |path, line| Place.new(path, line) }

      private

      def machinery?(frame) = !frame.path.nil? && Project.current.machinery?(frame.path)
    end
  end
end
