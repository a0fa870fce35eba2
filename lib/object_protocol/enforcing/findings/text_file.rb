# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # Reads a file that a person's editor may have saved in any encoding, with any line endings, and
    # writes one safely.
    module TextFile
      MEGABYTE = 1024 * 1024
      MARKS = {
        "\xFF\xFE\0\0".b => "UTF-32LE", "\0\0\xFE\xFF".b => "UTF-32BE", "\xEF\xBB\xBF".b => "UTF-8",
        "\xFF\xFE".b => "UTF-16LE", "\xFE\xFF".b => "UTF-16BE"
      }.freeze

      class << self
        # UTF-8, with "\n" between the lines.
        def read(path, megabytes:)
          refuse_size(File.basename(path), File.size(path), megabytes)
          bytes = File.binread(path, (megabytes * MEGABYTE) + 1) || ""
          text_of(bytes, File.basename(path), megabytes:)
        rescue SystemCallError => e
          raise BadFile,
                "#{path} cannot be read: #{e.class.new.message}. Check its path and rights."
        end

        # The same, for the bytes of a file that has this name.
        def text_of(bytes, name, megabytes:)
          refuse_size(name, bytes.bytesize, megabytes)
          decode(bytes.b).gsub(/\r\n?/, "\n")
        rescue EncodingError
          raise BadFile, "#{name}:1: this is not text in a known encoding. Save it as UTF-8."
        end

        # Writes the whole text, or else leaves the file as it was.
        def replace(path, text)
          path = File.realpath(path) if File.exist?(path)
          draft = "#{path}.#{Process.pid}.tmp"
          File.open(draft, "wb") do |file|
            file.write(text)
            file.chmod(File.stat(path).mode) if File.exist?(path)
            file.fsync
          end
          File.rename(draft, path)
        ensure
          File.unlink(draft) if draft && File.exist?(draft)
        end

        private

        def refuse_size(name, bytes, megabytes)
          return if bytes <= megabytes * MEGABYTE

          raise BadFile, "#{name} is larger than #{megabytes} MB. Check that it is the right file."
        end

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
