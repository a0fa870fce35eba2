# frozen_string_literal: true

class ObjectProtocol
  module Printing
    # Shows a value as a person would write it, and the same in every run and locale.
    class Code < Inspector
      MOST_ARGUMENTS = 200
      LABEL = /\A[a-zA-Z_]\w*[?!]?\z/
      NEEDS_ESCAPE = /["\\\u2028\u2029]|#(?=[{$@])|[^[:print:]]/
      METHOD_NAME =
        %r{\A([a-zA-Z_]\w*[?!=]?|\[\]=?|[-+]@?|\*\*?|<=>|<<|>>|[<>]=?|===?|[=!]~|!=?|[/%&|^~])\z}

      # `variables` gives the names to show for stand-ins.
      def initialize(width, cast = nil, variables: {})
        super(width, cast)
        @variables = variables
      end

      # Without the brackets, and with keywords bare.
      def arguments(values, keywords)
        parts = values.first(MOST_ARGUMENTS).map { |value| call(value) }
        return [*parts, "..."].join(", ") if values.size > MOST_ARGUMENTS

        parts[-1] = parts.last.delete_prefix("{ ").delete_suffix(" }") if keywords
        parts.join(", ")
      end

      def name_of(stand_in) = @variables.fetch(stand_in.name) { stand_in.to_s }

      private

      def shape(value)
        Hash === value && !value.empty? ? "{ #{super[1..-2]} }" : super
      end

      def single(value)
        return Lambdas.source_of(value) if Proc === value

        name, pairs = Matchers.call_for(value)
        name ? "#{name}(#{show(pairs).delete_prefix("{ ").delete_suffix(" }")})" : super
      end

      def pair(key, value)
        if Symbol === key && ascii?(key, LABEL)
          "#{spend(key.to_s)}: #{show(value)}"
        else
          "#{show(key)} => #{show(value)}"
        end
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
        when Term then value.to_source(self)
        else super
        end
      end

      def ascii?(symbol, pattern) = symbol.name.ascii_only? && pattern.match?(symbol)
    end
  end
end
