# frozen_string_literal: true

require "rbconfig"

class ObjectProtocol
  # Finds and loads the Rust library. A precompiled gem has one for each minor version of Ruby.
  module Extension
    FILE = "object_protocol.#{RbConfig::CONFIG.fetch("DLEXT")}".freeze
    MINOR = RUBY_VERSION[/\A\d+\.\d+/]
    BOXES = "object_protocol cannot run with Ruby::Box, in which each box has its own methods. " \
            "Unset RUBY_BOX."

    class << self
      def load
        raise LoadError, BOXES if defined?(::Ruby::Box) && ::Ruby::Box.enabled?

        library = candidates.find { |path| file?(path) }
        raise LoadError, absence unless library

        # Not rescued: if the file is there, the reason that it will not load is what the user
        # needs.
        require library
      end

      private

      # RubyGems may keep what it compiled in a folder of its own, which it puts on the load path.
      def candidates
        folders = [Paths.expand("../..", __dir__), *$LOAD_PATH]
        folders.map { |folder| "#{folder}/object_protocol/#{MINOR}/#{FILE}" }
      end

      # Not `File.file?`, since a suite may have put FakeFS in the place of `File`.
      def file?(path) = Kernel.test("f", path)

      def absence
        "object_protocol has no compiled library for Ruby #{MINOR}. In a checkout, run `bundle " \
          "exec rake compile`. Otherwise install the source gem, which needs Rust, or a " \
          "precompiled gem that includes this Ruby."
      end
    end
  end
end
