# frozen_string_literal: true

class ObjectProtocol
  # Small helpers for text that is safe to print.
  module Text
    UTF_8 = Encoding::UTF_8

    CONTROL = /[[:cntrl:]\u2028\u2029]/
    # Characters that take no room, and can hide text or change the order in which it is shown.
    INVISIBLE = /[\p{Default_Ignorable_Code_Point}\uFFF9-\uFFFB]/

    EMOJI = /\p{Extended_Pictographic}\p{Emoji_Modifier}?[\uFE0E\uFE0F]?/
    FLAG = /\u{1F3F4}[\u{E0061}-\u{E007A}]{5}\u{E007F}/
    KEYCAP = /[0-9#*]\uFE0F\u20E3/
    # Persian and the scripts of India spell with joiners, and Chinese and Mongolian with variants.
    SHAPED_LETTER = /(?!#{INVISIBLE})[[\p{L}\p{M}]&&[^\p{Latin}\p{Greek}\p{Cyrillic}]]
                     [\u200C\u200D\u180B-\u180F\uFE00-\uFE0F\u{E0100}-\u{E01EF}]/x
    # Only an invisible character that is no part of such a sequence is captured.
    STRAY = /#{FLAG}|#{KEYCAP}|#{EMOJI}(?:\u200D#{EMOJI})*|#{SHAPED_LETTER}|(#{INVISIBLE})/

    class << self
      # One line of valid UTF-8, with no control characters and nothing hidden.
      def clean(text)
        text = text.to_s
        is_plain = text.ascii_only? && !text.match?(/[^ -~]/)
        is_plain ? text.encode(UTF_8) : visible(one_line(text))
      end

      # Valid UTF-8, with its control characters escaped.
      def one_line(text) = utf8(text.to_s).gsub(CONTROL) { |character| escape(character) }

      # Valid UTF-8, with its invisible characters escaped. Emoji and words keep their joiners.
      def visible(text)
        return text if text.ascii_only?

        utf8(text).gsub(STRAY) { |found| Regexp.last_match(1) ? escape(found) : found }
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

      def escape(character) = character.dump[1..-2]

      def utf8(text)
        return text.encode(UTF_8, invalid: :replace, undef: :replace) unless raw?(text)

        text.dup.force_encoding(UTF_8).scrub { |bytes| escape(bytes.b) }
      end

      def raw?(text)
        [UTF_8, Encoding::BINARY, Encoding::US_ASCII].include?(text.encoding) ||
          text.encoding.dummy?
      end
    end
  end
end
