# frozen_string_literal: true

class ObjectProtocol
  # The way to files for code that runs inside a test. The test may have stubbed or replaced `File`
  # and `Dir`, so none of this goes through them. Nothing here raises for a file that is missing.
  module FileSystem
    class << self
      # The bytes of a plain file, or `nil`.
      def read(path) = Native.read_file(path)

      # The bytes of each line. A file that cannot be read has none.
      def lines(path) = read(path)&.lines || []

      def exist?(path) = Native.exists?(path)

      # Makes an empty file.
      def create(path) = Native::Journal.create(path)

      def remove(path) = Native::Journal.remove(path)

      # In seconds since 1970, or `nil`.
      def modified_at(path) = Native.modified_at(path)

      # With no links in it. It is `/` if the folder has been removed.
      def working_folder = Native.real_path(".") || "/"
    end
  end
end
