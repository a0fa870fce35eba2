# frozen_string_literal: true

namespace :build do
  desc "Build a precompiled gem into pkg/, with the library of each Ruby that has compiled this source"
  task native: :compile do
    require "rubygems/package"

    sources = Rake::Task[Rake::Task[:compile].prerequisites.first].prerequisites
    libraries = Dir["lib/object_protocol/*/#{File.basename(CargoBuild::LIBRARY)}"]
    libraries.select! { |library| uptodate?(library, sources) }
    oldest, newest = libraries.map { |library| Gem::Version.new(File.basename(File.dirname(library))) }.minmax

    spec = Gem::Specification.load("object_protocol.gemspec").dup
    spec.extensions = []
    spec.files = spec.files.grep_v(%r{\A(ext/|Cargo\.)}) + libraries
    # A library for macOS runs on later versions than the one that built it.
    spec.platform = Gem::Platform.local.dup.tap { |platform| platform.version = nil if platform.os == "darwin" }
    # So that any other Ruby falls back on the source gem.
    spec.required_ruby_version = [">= #{oldest}", "< #{newest.segments.first}.#{newest.segments.last + 1}.dev"]

    mkdir_p "pkg", verbose: false
    Gem::Package.build(spec, false, false, "pkg/#{spec.file_name}")
  end
end
