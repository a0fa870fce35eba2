# frozen_string_literal: true

class ObjectProtocol
  # Small helpers for text that is safe to print.
  module Text
    UTF_8 = Encoding::UTF_8

    class << self
      # One line of valid UTF-8, with no control characters.
      def clean(text)
        utf8(text.to_s).gsub(/[[:cntrl:]\u2028\u2029]/) { |character| character.dump[1..-2] }
      end

      # At most `width` bytes.
      def clip(text, width)
        text = clean(text.byteslice(0, 4 * width))
        text.bytesize > width ? "#{text.byteslice(0, [width - 3, 0].max).scrub("")}..." : text
      end

      # Keeps the end, which is the part of a path that tells most.
      def location(path, line)
        path = clean(path)
        "#{path.bytesize > 160 ? "...#{path.byteslice(-157..).scrub("")}" : path}:#{line}"
      end

      def number(value) = value.to_s.gsub(/\B(?=(\d{3})+\z)/, ",")

      def count(value, noun) = "#{number(value)} #{noun}#{"s" unless value == 1}"

      def times(value) = { 1 => "once", 2 => "twice" }.fetch(value) { "#{number(value)} times" }

      def without_addresses(text) = text.gsub(/:?0x\h{8,}/, "")

      private

      def utf8(text)
        return text.encode(UTF_8, invalid: :replace, undef: :replace) unless raw?(text)

        text.dup.force_encoding(UTF_8).scrub { |bytes| bytes.b.dump[1..-2] }
      end

      def raw?(text)
        [UTF_8, Encoding::BINARY, Encoding::US_ASCII].include?(text.encoding) ||
          text.encoding.dummy?
      end
    end
  end
end
