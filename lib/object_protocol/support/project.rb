# frozen_string_literal: true

class ObjectProtocol
  # The folder that findings are relative to. It asks the extension whose a file is: the project's,
  # a test's, a test tool's, a gem's or Ruby's. The crate `object_protocol_frames` has the rules.
  class Project
    OWN_FOLDER = Paths.expand("../../object_protocol", __dir__).freeze
    MOST_FILES = 256

    class << self
      # The one that the frames of every stack are judged by.
      attr_reader :current

      def current=(project)
        Native::Project.current = project.native
        @current = project
      end

      # The one that the working folder belongs to.
      def here = new(ProjectRoot.of(FileSystem.working_folder) { |path| FileSystem.exist?(path) })

      # The current project's frame for a line that is on no stack.
      def frame_at(path, line) = Native::Project.frame_at(path, line)

      def frame_numbered(id) = Native::Project.frame_numbered(id)
    end

    attr_reader :root, :native

    def initialize(root)
      @root = Paths.utf8(root)
      @native = Native::Project.new(@root, FileSystem.working_folder, OWN_FOLDER)
      survey_libraries
    end

    # Call it outside any test.
    def survey_libraries
      # An error from another thread must not be rescued as one of a stubbed RubyGems.
      Helpers.uninterrupted do
        @native.survey(Installation::RUBY_FOLDERS, Installation.folders, Installation.loaded_gems)
      end
      @lines = Cache.new(MOST_FILES)
      @texts = Cache.new(MOST_FILES)
    end

    # The answer has a `path` for showing, a `file` for reading, a `library`, and a `kind`:
    # `:project`, `:test`, `:test_tool`, `:gem`, or `:ruby` for Ruby's library and this gem.
    def source_of(path) = @native.source_of(path.to_s)

    # Whether it is not installed, which holds for a gem's checkout too.
    def users_file?(path) = @native.users_file?(path)

    def rubys_file?(path) = @native.rubys_file?(path)

    # Whether it is one of this gem's files.
    def own_file?(path) = @native.own_file?(path)

    # Whether an error's backtrace should begin past it.
    def machinery?(path) = @native.machinery?(path)

    # Whether it is the user's, or of a library that makes doubles or null objects.
    def may_make_doubles?(path) = @native.may_make_doubles?(path)

    # The text of a line, or `nil`.
    def line_of(file, number)
      return unless file && number.positive?

      lines_of(file)[number - 1]&.then { |line| Paths.utf8(line.strip) }
    end

    # The bytes of each line. A file that cannot be read has none.
    def lines_of(file) = @lines[file] ||= FileSystem.lines(file)

    # The same as valid UTF-8, for patterns.
    def texts_of(file) = @texts[file] ||= lines_of(file).map { |line| Paths.utf8(line).scrub }

    # As a command's argument.
    def quoted(path, suffix = nil) = Paths.quote("#{source_of(path).path}#{suffix}")
  end
end
