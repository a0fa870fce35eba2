# frozen_string_literal: true

class ObjectProtocol
  module Printing
    # The notation of version 0.2, with arguments in brackets, for the texts that programs compare
    # whole.
    class Bracketed < Lines
      # The lines of one node, with nothing cut that a person could have written.
      def self.listing(node)
        lines = new(nil, 10_000)
        outline([node]).map { |depth, inner| ("  " * depth) + lines.expectation(inner) }
      end

      def initialize(cast, width)
        super
        @inspector = Inspector.new(width, cast)
      end

      private

      def party(term) = Text.clean(term.inspect)

      def arguments(values, _keywords) = value(values)
    end
  end
end
