# frozen_string_literal: true

class ObjectProtocol
  module Documenting
    # Shows a value as a person would write it, and the same in every run and locale.
    class Code < Reporting::Inspector
      LABEL = /\A[a-zA-Z_]\w*[?!]?\z/
      NEEDS_ESCAPE = /["\\\u2028\u2029]|#(?=[{$@])|[^[:print:]]/
      METHOD_NAME = %r{\A([a-zA-Z_]\w*[?!=]?|\[\]=?|[-+]@?|\*\*?|<=>|<<|>>|[<>]=?|===?|[=!]~|!=?|[/%&|^~])\z}

      # `variables` gives the names to show for stand-ins.
      def initialize(width, variables = {})
        super(width)
        @variables = variables
      end

      # Without the brackets, and with keywords bare.
      def arguments(list)
        parts = list.values.map { |value| call(value) }
        parts[-1] = parts.last.delete_prefix("{ ").delete_suffix(" }") if list.keywords?
        parts.join(", ")
      end

      private

      def shape(value)
        Hash === value && !value.empty? ? "{ #{super[1..-2]} }" : super
      end

      def pair(key, value)
        Symbol === key && ascii?(key, LABEL) ? "#{spend(key.to_s)}: #{show(value)}" : "#{show(key)} => #{show(value)}"
      end

      def string(value)
        return "#{value.dump}#{".b" unless value.ascii_only?}" if value.encoding == Encoding::BINARY
        return value.dump unless value.encoding == Encoding::UTF_8 && value.valid_encoding?

        %("#{value.gsub(NEEDS_ESCAPE) { |found| found == "#" ? "\\#" : found.dump[1..-2] }}")
      end

      def literal(value)
        case value
        when Symbol then ascii?(value, METHOD_NAME) ? ":#{value}" : ":#{string(value.to_s)}"
        when Rational then "#{value.numerator}/#{value.denominator}r"
        when Definition::StandIn then @variables.fetch(value.name) { value.to_s }
        else super
        end
      end

      def ascii?(symbol, pattern) = symbol.name.ascii_only? && pattern.match?(symbol)
    end
  end
end
