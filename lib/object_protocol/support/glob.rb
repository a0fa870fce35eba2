# frozen_string_literal: true

class ObjectProtocol
  # Some of the project's files. A glob that matches a folder has all that is in it.
  class Glob
    FLAGS = File::FNM_PATHNAME | File::FNM_EXTGLOB | File::FNM_DOTMATCH
    # Saved, since a test may stub them.
    MATCH = File.method(:fnmatch?).to_proc
    LIST = Dir.method(:glob).to_proc

    def initialize(text, root)
      @root = root
      @text = Paths.utf8(Paths.relative(text, root).b.sub(%r{\A(\./)+}, "").sub(%r{/+\z}, ""))
    end

    def to_s = Text.clean(@text)

    def empty? = @text.empty?

    # `path` is as a finding shows it.
    def covers?(path)
      names = path.split("/")
      (1..names.size).any? do |count|
        start = names.first(count).join("/")
        start == to_s || MATCH.call(to_s, start, FLAGS)
      end
    end

    def matches_a_file? = !@text.include?("\0") && paths_for(@text.b).any?

    # The first name in it that no file has, and the names that its folder does have.
    def first_missing_name
      names = @text.b.split("/")
      position = names.each_index.find { |index| paths_for(names[..index].join("/")).empty? }
      return unless position

      others = paths_for([*names.first(position), "*"].join("/"))
      [Paths.utf8(names[position]), others.map { |path| Paths.last_name(path) }]
    end

    private

    def paths_for(glob) = LIST.call(glob, File::FNM_DOTMATCH, base: @root.b)
  end

  private_constant :Glob
end
