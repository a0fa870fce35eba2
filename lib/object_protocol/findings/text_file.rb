# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # Reads a file that a person's editor may have saved in any encoding, with any line endings.
    module TextFile
      MARKS = {
        "\xFF\xFE\0\0".b => "UTF-32LE", "\0\0\xFE\xFF".b => "UTF-32BE", "\xEF\xBB\xBF".b => "UTF-8",
        "\xFF\xFE".b => "UTF-16LE", "\xFE\xFF".b => "UTF-16BE"
      }.freeze

      class << self
        # UTF-8, with "\n" between the lines.
        def read(path, megabytes:)
          limit = megabytes * 1024 * 1024
          name = File.basename(path)
          if File.size(path) > limit || (bytes = File.binread(path, limit + 1) || "").size > limit
            raise BadFile,
                  "#{name} is larger than #{megabytes} MB. Check that it is the right file."
          end

          decode(bytes.b).gsub(/\r\n?/, "\n")
        rescue SystemCallError => e
          raise BadFile,
                "#{path} cannot be read: #{e.class.new.message}. Check its path and rights."
        rescue EncodingError
          raise BadFile, "#{name}:1: this is not text in a known encoding. Save it as UTF-8."
        end

        private

        def decode(bytes)
          mark, encoding = MARKS.find { |prefix, _| bytes.start_with?(prefix) }
          text = bytes.byteslice(mark.to_s.bytesize..).force_encoding(encoding || unmarked(bytes))
          raise EncodingError unless text.valid_encoding?

          text.encode("UTF-8")
        end

        # These files begin with ASCII, which in UTF-16 has a zero beside each byte.
        def unmarked(bytes)
          return "UTF-16BE" if bytes.getbyte(0)&.zero?
          return "UTF-16LE" if bytes.getbyte(1)&.zero?

          bytes.dup.force_encoding("UTF-8").valid_encoding? ? "UTF-8" : "Windows-1252"
        end
      end
    end
  end
end
