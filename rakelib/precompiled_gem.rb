# frozen_string_literal: true

# The specification of a gem that holds compiled libraries. It installs only where one of them
# loads.
class PrecompiledGem
  # Older RubyGems take `linux-gnu` and `linux-musl` for the same platform.
  KNOWS_LIBC = Gem::Version.new("3.3.22")
  NEXT_MAJOR = { "3.4" => "4.0" }.freeze

  # `libraries` are paths such as lib/object_protocol/3.3/object_protocol.so.
  def initialize(libraries, ruby: RUBY_VERSION, host: RUBY_PLATFORM)
    @libraries = libraries.to_h { |path| [File.basename(File.dirname(path)), path] }
    @ruby = ruby[/\A\d+\.\d+/]
    @host = host
  end

  # A gem cannot rule out a version in the middle of its range, so it holds an unbroken run around
  # this Ruby.
  def versions
    sorted = @libraries.keys.sort_by { |version| Gem::Version.new(version) }
    sorted.slice_when { |one, other| following(one) != other }.find { |run| run.include?(@ruby) }
  end

  def left_out = @libraries.keys - versions

  def specification(source_gem)
    spec = source_gem.dup
    spec.extensions = []
    spec.files = source_gem.files.grep_v(%r{\A(ext/|Cargo\.)}) + @libraries.values_at(*versions)
    spec.platform = platform
    spec.required_ruby_version = [">= #{versions.first}.dev", "< #{minor_after(versions.last)}.dev"]
    if libc && Gem.rubygems_version >= KNOWS_LIBC
      spec.required_rubygems_version = ">= #{KNOWS_LIBC}"
    end
    spec
  end

  private

  def minor_after(version) = version.sub(/\d+\z/, &:succ)

  def following(version) = NEXT_MAJOR.fetch(version) { minor_after(version) }

  # A bare `linux` matches any libc. But Ruby 3.1 comes with a RubyGems that cannot read `linux-gnu`
  # back, and so fails to install such a gem from the current folder.
  def libc
    return unless @host.include?("linux")

    name = @host[/linux-(\w+)/, 1] || "gnu"
    name unless name == "gnu" && versions.include?("3.1")
  end

  # A library for macOS runs on later versions than the one that built it, so it names none.
  def platform
    platform = Gem::Platform.new(@host)
    platform.version = libc
    platform
  end
end
