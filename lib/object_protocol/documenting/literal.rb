# frozen_string_literal: true

class ObjectProtocol
  module Documenting
    # Finds the most exact pattern that matches some values and can be written as Ruby.
    class Literal
      LONGEST_TEXT = 200
      MOST_ELEMENTS = 12
      DEEPEST = 3
      PLAIN_REGEXP = %r{\A[ -~&&[^#/]]*\z}

      # Without `literals`, every value but a participant is written as its class.
      def initialize(cast, stand_ins, literals)
        @literals = literals
        @cast = cast
        @stand_ins = stand_ins
      end

      def covering(values, depth = 0)
        first = values.first
        name = @cast.own_name_of(first)
        if name && values.all? { |value| @cast.own_name_of(value) == name }
          return @stand_ins.fetch(name)
        end
        return common_class(values) unless @literals
        return first if values.all? { |value| literal?(value) && first.eql?(value) }

        (collection(values, depth + 1) if depth < DEEPEST) || common_class(values)
      end

      # Keywords keep their names even without literals.
      def covering_keywords(hashes) = collection(hashes, 1) || common_class(hashes)

      def common_class(values)
        classes = Reflection.class_of(values.first).ancestors.grep(Class)
        # Both questions rescue, and must not swallow an error from another thread.
        found = Helpers.uninterrupted do
          classes.find { |klass| constant?(klass) && covers?(klass, values) }
        end
        found || BasicObject
      end

      private

      def collection(values, depth)
        return unless [Array, Hash].any? { |plain| values.all? { |value| plain?(value, plain) } }

        sizes = values.map(&:size).uniq
        return unless sizes.one? && sizes.first <= MOST_ELEMENTS

        if Hash === values.first
          pairs(values, depth)
        else
          values.transpose.map do |same|
            covering(same, depth)
          end
        end
      end

      def pairs(hashes, depth)
        keys = hashes.first.keys
        is_shared = ->(key) { key?(key) && keys.include?(key) }
        unless hashes.all? { |hash| !hash.compare_by_identity? && hash.each_key.all?(is_shared) }
          return
        end

        keys.to_h { |key| [key, covering(hashes.map { |hash| hash.fetch(key) }, depth)] }
      end

      def key?(key) = [Symbol, String, Integer].any? { |type| type === key } && literal?(key)

      def literal?(value)
        case value
        when nil, true, false then true
        when Integer, Rational then value.to_s.size <= LONGEST_TEXT
        when Float then value.finite?
        when Symbol then text?(value.name) &&
          (value.name.ascii_only? || value.encoding == Encoding::UTF_8)
        when Module then constant?(value)
        else composed?(value)
        end
      end

      def composed?(value)
        return text?(value) if plain?(value, String)
        return [value.begin, value.end].all?(Integer) if plain?(value, Range)

        plain?(value, Regexp) && value.options < 8 && text?(value.source) &&
          PLAIN_REGEXP.match?(value.source)
      end

      def plain?(value, klass)
        klass === value && Reflection.class_of(value) == klass && !@cast.own_name_of(value)
      end

      def text?(text)
        return false if text.bytesize > LONGEST_TEXT

        return true if text.ascii_only?

        [Encoding::BINARY, Encoding::UTF_8].include?(text.encoding) && text.valid_encoding?
      end

      def covers?(klass, values)
        values.all?(klass)
      rescue StandardError
        false
      end

      # A private or removed constant has a name too, but no code can use it.
      def constant?(mod)
        name = Reflection.name_of(mod)
        !name.nil? && Reflection.same?(Object.const_get(name), mod)
      rescue NameError
        false
      end
    end
  end
end
