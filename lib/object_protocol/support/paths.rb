# frozen_string_literal: true

class ObjectProtocol
  # Work on the text of paths. `File` has the like, but a test may have stubbed it. A path may have
  # any bytes, which Ruby's patterns and `split` refuse unless the string is binary.
  module Paths
    class << self
      # Absolute, with no `.` or `..` in it.
      def expand(path, folder)
        whole = path.start_with?("/") ? path.b : "#{folder.b}/#{path.b}"
        return utf8(whole) unless whole.include?("/.") || whole.include?("//")

        names = []
        whole.split("/").each do |name|
          if name == ".."
            names.pop
          elsif !name.empty? && name != "."
            names << name
          end
        end
        utf8("/#{names.join("/")}")
      end

      # The path from the folder on. A path that lies elsewhere stays whole.
      def relative(path, folder) = utf8(path.b.delete_prefix("#{folder.b.chomp("/")}/"))

      def last_name(path) = utf8(path.b.rpartition("/").last)

      def parent(path) = expand("..", path)

      # The same bytes, whatever the locale has labelled them as.
      def utf8(path) = path.to_s.dup.force_encoding(Encoding::UTF_8)

      # As an argument in a shell.
      def quote(word)
        word.match?(%r{\A[\w./:@+-]+\z}) ? word : "'#{word.gsub("'") { "'\\''" }}'"
      end
    end
  end
end
