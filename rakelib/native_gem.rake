# frozen_string_literal: true

require_relative "precompiled_gem"

namespace :build do
  desc "Build a precompiled gem into pkg/, with the library of each Ruby that has compiled this " \
       "source"
  task native: :compile do
    require "rubygems/package"

    sources = Rake::Task[Rake::Task[:compile].prerequisites.first].prerequisites
    libraries = Dir["lib/object_protocol/*/#{File.basename(CargoBuild::LIBRARY)}"]
    precompiled = PrecompiledGem.new(libraries.select { |library| uptodate?(library, sources) })
    precompiled.left_out.each do |version|
      warn "Ruby #{version} is left out. Compile for the versions between too."
    end

    spec = precompiled.specification(Gem::Specification.load("object_protocol.gemspec"))
    mkdir_p "pkg", verbose: false
    Gem::Package.build(spec, false, false, "pkg/#{spec.file_name}")
  end
end
