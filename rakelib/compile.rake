# frozen_string_literal: true

require_relative "../ext/object_protocol/cargo_build"

library = "lib/#{CargoBuild::LIBRARY}"

file library => FileList["Cargo.{toml,lock}", "ext/*/{Cargo.toml,build.rs}", "ext/*/src/**/*.rs"] do
  build = CargoBuild.new(File.expand_path("target/ruby-#{RUBY_VERSION}"))
  abort build.missing_tools if build.missing_tools

  sh build.environment, *build.command, verbose: false
  mkdir_p File.dirname(library), verbose: false
  # A new file, since a running Ruby may have the old one mapped.
  rm_f library, verbose: false
  cp build.output, library, verbose: false
end

desc "Compile the extension for this Ruby"
task compile: library
