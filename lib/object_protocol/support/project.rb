# frozen_string_literal: true

class ObjectProtocol
  # The one place that says whose a file is: the project's, a test's, a test tool's, a gem's or
  # Ruby's. It also gives each a path that is the same on every machine.
  class Project
    # `kind` is `:project`, `:test`, `:test_tool`, `:gem`, or `:ruby` for Ruby's library and this
    # gem. `path` is for showing, and `file` for reading. `is_users` says that it is not installed,
    # which holds for a gem's checkout too.
    Source = Struct.new(:kind, :path, :library, :file, :is_users)

    OWN_FILES = Text.clean(Paths.expand("../../object_protocol", __dir__)).freeze
    # The command loads a copy of this file from a scratch folder.
    PRELOAD = %r{/object_protocol[^/]*/preload\.rb\z}

    TEST_FOLDER = %r{\A(?:(?!(?:app|lib)/)[^/]+/)*?(?:specs?|tests?|features)/}
    TEST_FILE =
      %r{(_spec|_test)\.rb\z|\A(test_[^/]*\.rb|Rakefile|bin/(rails|rake|rspec|cucumber))\z}

    # A framework is never the user's code, even if it lies outside the installed gems.
    FRAMEWORK = %r{/(lib|vendor_ruby)/(rspec|minitest|rbs|test/unit|cucumber)/}
    TEST_TOOLS = /\A(rspec|minitest|cucumber|capybara|factory_bot|selenium|database_cleaner|shoulda|
                    rails-(dom|controller)-testing|(test-unit|test|mocha|rr|flexmock|webmock|vcr|
                    rack-test|fabrication)\z)/x
    # Rails, Rack and Sidekiq each bring some.
    BUNDLED_TEST_TOOLS = %r{
      /lib/(acti(on|ve)_\w+|rails)/
        (testing/|test_unit/|test_\w+\.rb|\w*fixtures?(\.rb|_set/)|system_test)|
      /rack/(test[./]|mock\w*\.rb)|/sidekiq/testing
    }x
    # Teams run Rails from a checkout, which is a library unless it is the project.
    RAILS = %r{/(action(cable|mailer|pack|view)|active(job|model|record|support)|railties)/lib/}

    class << self
      attr_accessor :current

      # The one that the working folder belongs to.
      def here
        folder = Native.real_path(".") || "/"
        new(ProjectRoot.of(folder) { |path| Native.exists?(path) })
      end
    end

    attr_reader :root

    # Ruby gives some files a path that is relative to `start`, the folder in which it began.
    def initialize(root, start = Native.real_path(".") || root)
      @root = Paths.utf8(root)
      @shown_root = Text.clean(@root)
      @start = start
      @is_machinery = {}
      survey_libraries
    end

    # Call it outside any test.
    def survey_libraries
      @libraries = Libraries.new
      @sources = {}
      @frames = []
      @lines = {}
    end

    def source_of(path) = @sources[path] ||= classify(Paths.utf8(path))

    def users_file?(path) = source_of(path).is_users

    def rubys_file?(path) = @libraries.rubys?(shown(path))

    def own_file?(path)
      path = shown(path) unless path.ascii_only?
      path.start_with?("#{OWN_FILES}/") || path == "#{OWN_FILES}.rb" || PRELOAD.match?(path)
    end

    # Whether an error's backtrace should begin past it.
    def machinery?(path)
      @is_machinery.fetch(path) do
        clean = shown(path)
        @is_machinery[path] =
          own_file?(clean) || clean.start_with?("<internal:") || FRAMEWORK.match?(clean)
      end
    end

    # The {Frame} for each of the extension's numbers of places.
    def frames_at(ids)
      known = @frames.values_at(*ids)
      return known if known.all?

      ids.map { |id| @frames[id] ||= Frame.at(self, *Native.place(id)) }
    end

    # The text of a line, or `nil`.
    def line_of(file, number)
      return unless file && number.positive?

      lines_of(file)[number - 1]&.then { |line| Paths.utf8(line.strip) }
    end

    # The bytes of each line. A file that cannot be read has none.
    def lines_of(file)
      @lines.clear if @lines.size > 256
      @lines[file] ||= Native.read_file(file)&.lines || []
    end

    # As a command's argument.
    def quoted(path, suffix = nil) = Paths.quote("#{source_of(path).path}#{suffix}")

    private

    # A path is judged as it is shown, since patterns refuse bytes that are not UTF-8.
    def shown(path) = Text.clean(Paths.utf8(path))

    def classify(rubys_path)
      path = shown(rubys_path)
      if own_file?(path) || path.start_with?("(") || @libraries.rubys?(path)
        is_users = path.start_with?("(") && !path.start_with?("(eval")
        return Source.new(:ruby, path, nil, nil, is_users)
      end

      file = Paths.expand(rubys_path, @start)
      file = Native.real_path(file) || file unless inside?(shown(file))
      of_file(file)
    end

    def of_file(file)
      whole = shown(file)
      is_users = users?(whole)
      return of_project(file, is_users) if inside?(whole) && is_users

      library, inside = library_with(whole, is_users)
      library ? of_library(file, library, inside, is_users) : of_project(file, is_users)
    end

    def inside?(file) = file.start_with?("#{@shown_root}/")

    def users?(file)
      return false if RAILS.match?(file) && !inside?(file)

      !FRAMEWORK.match?(file) && !@libraries.installed?(file)
    end

    def of_project(file, is_users)
      path = shown(file).delete_prefix("#{@shown_root}/")
      is_test = TEST_FOLDER.match?(path) || TEST_FILE.match?(path)
      Source.new(is_test ? :test : :project, path, nil, file, is_users)
    end

    def of_library(file, library, inside, is_users)
      is_tool = TEST_TOOLS.match?(library) || BUNDLED_TEST_TOOLS.match?(shown(file))
      Source.new(is_tool ? :test_tool : :gem, "#{library}/#{inside}", library, file, is_users)
    end

    def library_with(file, is_users)
      found = @libraries.gem_with(file)
      return found if found
      return ["bin", Paths.last_name(file)] unless is_users || RAILS.match?(file)

      # A library that is only on the load path.
      file.match(%r{.*/([^/]+)/(lib/.*)})&.captures
    end
  end
end
