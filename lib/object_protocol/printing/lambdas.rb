# frozen_string_literal: true

class ObjectProtocol
  module Printing
    # Shows a lambda or a block by its source if that is one line, and otherwise by its place.
    module Lambdas
      class << self
        def source_of(block)
          body = body_of(block)
          return "#<#{block.lambda? ? "lambda" : "proc"}#{place_of(block)}>" unless body
          return body if body.start_with?("->")

          return "->#{body}" unless body.start_with?("{", "do")

          "#{block.lambda? ? "lambda" : "proc"} #{body}"
        end

        # As it follows a method's name.
        def as_block(block)
          body = body_of(block)
          body&.start_with?("{") ? " #{body}" : "(&#{source_of(block)})"
        end

        private

        def place_of(block)
          place = Places.of_block(block)
          " at #{File.basename(Text.clean(place.path))}:#{place.lineno}" if place
        end

        # Ruby's two parsers disagree on whether the arrow is part of a lambda.
        def body_of(block)
          extent = Places.extent_of(block)
          line = line_of(extent) or return
          text = line.byteslice(extent.first_column...extent.last_column)&.scrub
          return unless text&.end_with?("}", "end")

          line.byteslice(0, extent.first_column).scrub.match?(/->\s*\z/) ? "-> #{text.lstrip}".sub("-> (", "->(") : text
        end

        def line_of(extent)
          return unless extent && extent.first_line == extent.last_line && extent.first_line.positive?

          File.foreach(extent.path, encoding: "UTF-8").first(extent.first_line)[extent.first_line - 1]
        rescue SystemCallError
          nil
        end
      end
    end
  end
end
