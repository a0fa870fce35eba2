# frozen_string_literal: true

require_relative "../../ext/object_protocol/cargo_build"
require_relative "../../rakelib/precompiled_gem"

RSpec.describe "The package" do
  root = Subprocess::ROOT
  source_gem = Gem::Specification.load("#{root}/object_protocol.gemspec")

  it "ships the changelog" do
    expect(source_gem.files).to include("CHANGELOG.adoc")
  end

  source_gem.files.grep(/\.adoc\z/).each do |page|
    it "ships all that #{page} links to" do
      broken = File.read("#{root}/#{page}", encoding: "UTF-8")
        .scan(/link:([^\[#]+)(?:#([^\[]+))?\[/).reject do |target, anchor|
          path = File.expand_path(target, File.dirname("#{root}/#{page}"))
          source_gem.files.include?(path.delete_prefix("#{root}/")) &&
            (anchor.nil? || File.binread(path).include?("[##{anchor}]"))
        end
      expect(broken).to eq([])
    end
  end

  it "links the C library dynamically on musl, where Rust would refuse to build a library" do
    environment = CargoBuild.new("target", host: "x86_64-linux-musl").environment
    expect(environment.values.join(" ")).to include("target-feature=-crt-static")
  end

  it "ships every crate of the workspace" do
    crates = Dir.glob("ext/*/{Cargo.toml,src/**/*.rs}", base: root)
    expect(source_gem.files).to include("ext/object_protocol_queries/src/lib.rs", *crates)
  end

  it "gives the crates the version of the gem" do
    locked = File.read("#{root}/Cargo.lock").scan(/^name = "object_protocol\w*"\nversion = "(.*)"/)
    expect(locked.flatten.uniq).to eq([source_gem.version.to_s])
  end

  it "finds the library under CARGO_BUILD_TARGET" do
    build = CargoBuild.new("target", host: "x86_64-linux", target: "x86_64-unknown-linux-gnu")
    expect(build.output).to eq("target/x86_64-unknown-linux-gnu/release/libobject_protocol.so")
  end

  describe "when precompiled" do
    define_method(:built) do |*versions, host: "x86_64-linux"|
      libraries = versions.map { |version| "lib/object_protocol/#{version}/object_protocol.so" }
      PrecompiledGem.new(libraries, ruby: versions.first, host:).specification(source_gem)
    end

    def rubies_for(spec)
      %w[3.0.7 3.1.2 3.2.9 3.3.8 3.4.9 4.0.5 4.1.0].select do |ruby|
        spec.required_ruby_version.satisfied_by?(Gem::Version.new(ruby))
      end
    end

    it("installs on each Ruby that it has a library for") {
      expect(rubies_for(built("3.3", "3.4", "4.0"))).to eq(%w[3.3.8 3.4.9 4.0.5])
    }
    it("does not install on one in a gap") {
      expect(rubies_for(built("3.1", "3.3"))).to eq(%w[3.1.2])
    }
    it("names glibc") { expect(built("3.3").platform.to_s).to eq("x86_64-linux-gnu") }
    it("names no libc for Ruby 3.1, whose RubyGems could not install it") {
      expect(built("3.1").platform.to_s).to eq("x86_64-linux")
    }
    it("names musl") {
      expect(built("3.3", host: "x86_64-linux-musl").platform.to_s).to eq("x86_64-linux-musl")
    }
    it("names no version of macOS") {
      expect(built("3.3", host: "arm64-darwin24").platform.to_s).to eq("arm64-darwin")
    }
  end
end
