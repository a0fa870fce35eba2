# frozen_string_literal: true

class ObjectProtocol
  module Printing
    # A definition as the Ruby that defines it.
    class Source < Lines
      WIDTH = 10_000
      IDENTIFIER = /\A(?!_\d\z)[a-z_]\w*\z/
      KEYWORDS = %i[
        alias and begin break case class def do else elsif end ensure false for if in module next
        nil not or redo rescue retry return self super then true undef unless until when while yield
        __FILE__ __LINE__ __ENCODING__
      ].freeze

      # With `parameters` the block always takes the stand-ins, so no local variable can hide one.
      def initialize(definition, parameters: false, note: nil)
        super(nil, WIDTH)
        @definition = definition
        @variables = variables_for(definition.names)
        @parameters = parameters || @variables.any? { |name, variable| name.to_s != variable }
        @note = note
        @inspector = Code.new(WIDTH, variables: @variables)
      end

      def to_s
        lines = body(@definition.expectations)
        lines.unshift("# #{@note}") if @note
        [opening, *indent(lines), "end"].join("\n")
      end

      private

      def opening
        arguments = @definition.names.map { |name| value(name) }
        arguments << "title: #{value(@definition.title)}" if @definition.title
        arguments << "advice: #{value(@definition.advice)}" if @definition.advice
        parameters = " |#{@variables.values.join(", ")}|" if @parameters && !@variables.empty?
        "ObjectProtocol.new(#{arguments.join(", ")}) do#{parameters}"
      end

      def body(expectations)
        expectations.flat_map do |node|
          next expectation(node) if node.members.nil?

          ["#{expectation(node)} do", *indent(body(node.members)), "end"]
        end
      end

      def indent(lines) = lines.map { |line| "  #{line}" }

      def variables_for(names)
        names.each_with_object({}) do |name, variables|
          variable = name.to_s
          unless variable.ascii_only? && IDENTIFIER.match?(variable) && !KEYWORDS.include?(name)
            variable = "the_#{Text.clean(name).downcase.gsub(/\W+/, "_")}"
            variable += "_" while names.include?(variable.to_sym) || variables.value?(variable)
          end
          variables[name] = variable
        end
      end
    end
  end
end
