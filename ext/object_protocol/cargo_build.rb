# frozen_string_literal: true

require "open3"
require "rbconfig"
require "shellwords"

# How to build the extension for the running Ruby. `gem install` and `rake compile` both use it.
class CargoBuild
  OLDEST_RUST = [1, 85].freeze
  # Where the gem looks for the library, below lib/.
  MINOR = RUBY_VERSION[/\A\d+\.\d+/]
  LIBRARY = "object_protocol/#{MINOR}/object_protocol.#{RbConfig::CONFIG.fetch("DLEXT")}".freeze
  LIBCLANG_FOLDERS = %w[
    /usr/lib{,64,/*-linux-*} /usr/{,local/}{lib/,lib64/,}llvm*/{,*/}lib{,64} /usr/local/lib{,64}
    /opt/*/{,opt/}llvm*/lib /Library/Developer/CommandLineTools/usr/lib
    /Applications/Xcode*.app/Contents/Developer/Toolchains/*/usr/lib
  ].freeze

  def initialize(target_folder, host: RUBY_PLATFORM, target: ENV.fetch("CARGO_BUILD_TARGET", nil))
    @host = host
    @target = target
    @target_folder = target_folder
  end

  def environment
    { "RUBY" => RbConfig.ruby, **fallback_headers, **(@host.include?("musl") ? dynamic_libc : {}) }
  end

  def command
    [cargo, "build", "--release", "--locked", "--manifest-path", File.join(__dir__, "Cargo.toml"),
     "--target-dir", @target_folder]
  end

  # Cargo builds in a folder of its own for a target that is named, even if that is this system.
  def output
    File.join(@target_folder, *@target, "release",
              "libobject_protocol.#{@host.include?("darwin") ? "dylib" : "so"}")
  end

  # What to install, or nil if nothing is missing.
  def missing_tools
    problems = [missing_cargo, missing_libclang].compact
    "object_protocol cannot be compiled yet.\n#{problems.join("\n")}" unless problems.empty?
  end

  private

  # A Ruby that was built with a newer compiler includes a header that libclang before 18 lacks.
  # Clang looks in this folder last, so a header of its own still wins.
  def fallback_headers
    arguments = [ENV.fetch("BINDGEN_EXTRA_CLANG_ARGS", nil),
                 "-idirafter #{File.join(__dir__, "fallback_headers").shellescape}"]
    { "BINDGEN_EXTRA_CLANG_ARGS" => arguments.compact.join(" ") }
  end

  # Rust links musl statically by default, and then can make no shared library.
  def dynamic_libc
    flags = [ENV.fetch("RUSTFLAGS", nil), "-C target-feature=-crt-static"]
    { "RUSTFLAGS" => flags.compact.join(" ") }
  end

  def cargo = ENV.fetch("CARGO", "cargo")

  def missing_cargo
    version = output_of(cargo, "--version")&.scan(/\d+/)&.first(2)&.map(&:to_i)
    return if version && (version <=> OLDEST_RUST) >= 0

    "- cargo #{version ? "#{version.join(".")} is too old" : "was not found"}. Install Rust " \
      "#{OLDEST_RUST.join(".")} or later (https://rustup.rs), or use a precompiled gem."
  end

  # bindgen needs it to read Ruby's headers, and looks only in LIBCLANG_PATH if that is set.
  def missing_libclang
    chosen = ENV.fetch("LIBCLANG_PATH", nil)
    return if (chosen && File.file?(chosen)) || libclang_in?(chosen ? [chosen] : libclang_folders)

    "- libclang was not found#{" in LIBCLANG_PATH" if chosen}. Install libclang-dev (Debian, " \
      "Ubuntu), clang-devel (Fedora) or Xcode's command line tools (macOS), or set LIBCLANG_PATH " \
      "to the folder that holds it."
  end

  def libclang_folders
    [*LIBCLANG_FOLDERS, *ENV.fetch("LD_LIBRARY_PATH", "").split(":"),
     *output_of("llvm-config", "--libdir")&.strip]
  end

  def libclang_in?(folders)
    folders.any? { |folder| Dir.glob("#{folder}/libclang{,-[0-9]*}.{so,so.*,dylib}").any? }
  end

  def output_of(*command)
    output, _, status = Open3.capture3(*command)
    output if status.success?
  rescue SystemCallError
    nil
  end
end
