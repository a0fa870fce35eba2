# frozen_string_literal: true

# RubyGems runs this, and then `make`. The Makefile only calls cargo.

require "shellwords"
require_relative "cargo_build"

build = CargoBuild.new(File.expand_path("target"))
abort build.missing_tools if build.missing_tools

escape = ->(words) { words.shelljoin.gsub("$", "$$") }
folder = %("$(sitearchdir)/#{File.dirname(CargoBuild::LIBRARY)}")

File.write("Makefile", <<~MAKE)
  sitearchdir = #{RbConfig::CONFIG.fetch("sitearchdir")}

  all:
  \t#{escape.call(["env", *build.environment.map { |pair| pair.join("=") }, *build.command])}

  install:
  \tmkdir -p #{folder}
  \tcp #{escape.call([build.output])} "$(sitearchdir)/#{CargoBuild::LIBRARY}"
  \trm -rf target

  clean:
  \trm -rf target

  .PHONY: all install clean
MAKE
