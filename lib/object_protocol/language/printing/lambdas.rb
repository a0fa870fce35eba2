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

        # As it follows a method's name, with the source of any argument.
        def as_block(block, argument = nil)
          body = body_of(block)
          return "(#{[*argument, "&#{source_of(block)}"].join(", ")})" unless body&.start_with?("{")

          argument ? "(#{argument}) #{body}" : " #{body}"
        end

        private

        def place_of(block)
          place = Places.of_block(block)
          " at #{Paths.last_name(Text.clean(place.path))}:#{place.lineno}" if place
        end

        # Ruby does not say where on its line a block begins. So this takes the one block there that
        # has the right form and parameters, and gives up if there are several.
        def body_of(block)
          excerpt = Excerpts.of(block)
          return unless excerpt&.text && excerpt.first_line == excerpt.last_line

          require "ripper"
          names = block.parameters.filter_map { |_, name| name&.name }.grep(/\A(?!_\d|it\z)\w+\z/)
          tokens = ::Ripper.lex(excerpt.text).map { |_, kind, text| [kind, text] }
          bodies = tokens.each_index.filter_map do |index|
            body_from(tokens.drop(index)) if begins?(tokens, index, block.lambda?)
          end
          fitting = bodies.select { |body| SourceText.parameters(body) == names }.uniq
          fitting.first if fitting.one?
        end

        def begins?(tokens, index, is_lambda)
          kind, text = tokens[index]
          return is_lambda if kind == :on_tlambda
          return false unless kind == :on_lbrace || (kind == :on_kw && text == "do")

          word = word_before(tokens.first(index))
          is_lambda ? word == "lambda" : %w[proc when].include?(word)
        end

        # The last word, passing over a list of arguments.
        def word_before(tokens)
          depth = 0
          tokens.reverse_each do |kind, text|
            return text if depth.zero? && !%i[on_sp on_rparen].include?(kind)

            depth += 1 if kind == :on_rparen
            depth -= 1 if kind == :on_lparen
          end
          nil
        end

        def body_from(tokens)
          source = +""
          tokens.each do |_, text|
            source << text
            next unless %w[} end].include?(text)
            return source if ::Ripper.sexp(source.start_with?("->") ? source : "proc #{source}")
          end
          nil
        end
      end
    end
  end
end
