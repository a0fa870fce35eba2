# frozen_string_literal: true

class ObjectProtocol
  # Where Ruby and the gems are installed. RubyGems is asked once, when this is made, since a test
  # may stub it or put stand-ins into its lists. Every path here is as {Text.clean} shows it.
  class Libraries
    RUBY_FOLDERS = RbConfig::CONFIG.values_at("rubylibdir", "rubyarchdir")
      .map { |folder| "#{Text.clean(Paths.utf8(folder))}/" }.freeze
    SYSTEM_FOLDERS = RbConfig::CONFIG.values_at(
      "rubylibdir", "rubyarchdir", "vendordir", "vendorarchdir", "sitedir", "sitearchdir", "bindir"
    ).compact.reject(&:empty?).freeze

    INSTALLED_GEM = %r{.*/gems/(?<name>[^/]+?)-(?:\d[^/]*|\h{12})/(?<path>.*)}
    # Debian puts some gems' files straight into one folder.
    SYSTEM_GEM = %r{/(?:vendor|site)_ruby/(?:\d[^/]*/)?(?<path>(?<name>[^/.]+).*)}

    def initialize
      # An error from another thread must not be rescued as one of a stubbed RubyGems.
      Helpers.uninterrupted do
        @folders = existing(SYSTEM_FOLDERS + gem_folders)
        @names_by_folder = loaded_gems
      end
    end

    # Whether it is part of Ruby. A default gem may have been updated, and is then a gem.
    def rubys?(path)
      path.start_with?("<internal:", *RUBY_FOLDERS) ||
        (!path.include?("/") && (path == "ruby" || path.end_with?(".so", ".bundle")))
    end

    def installed?(file) = file.start_with?(*@folders)

    # The name of the gem that has the file and the path within it, or `nil`.
    def gem_with(file)
      folder = file
      until folder.empty?
        folder = folder.rpartition("/").first
        name = @names_by_folder[folder]
        return [name, file.delete_prefix("#{folder}/")] if name
      end
      found = INSTALLED_GEM.match(file)
      return [found[:name], found[:path]] if found

      found = SYSTEM_GEM.match(file)
      [found[:name], "lib/#{found[:path]}"] if found
    end

    private

    def shown(path) = Text.clean(Paths.utf8(path))

    def existing(folders)
      spellings = folders.flat_map do |folder|
        real = Native.real_path(folder)
        real ? ["#{shown(folder)}/", "#{shown(real)}/"] : []
      end
      spellings.uniq
    end

    def gem_folders
      homes = defined?(::Gem) ? ::Gem.path : []
      if defined?(::Bundler::Runtime) && ENV.key?("BUNDLE_GEMFILE")
        homes += [::Bundler.bundle_path.to_s]
      end
      homes.product(%w[gems bundler/gems bin]).map { |parts| parts.join("/") }
    rescue StandardError
      []
    end

    def loaded_gems
      specs = defined?(::Gem) ? ::Gem.loaded_specs.values : []
      specs = specs.select { |spec| spec.respond_to?(:full_gem_path) && spec.full_gem_path }
      specs.to_h { |spec| [shown(spec.full_gem_path), spec.name] }
    rescue StandardError
      {}
    end
  end
end
