# frozen_string_literal: true

class ObjectProtocol
  # Asks Ruby and RubyGems where they have put things. A test may stub RubyGems, or put stand-ins
  # into its lists, so {Project} asks outside any test and keeps the answers.
  module Installation
    RUBY_FOLDERS = RbConfig::CONFIG.values_at("rubylibdir", "rubyarchdir").freeze
    SYSTEM_FOLDERS = RbConfig::CONFIG.values_at(
      "rubylibdir", "rubyarchdir", "vendordir", "vendorarchdir", "sitedir", "sitearchdir", "bindir"
    ).compact.reject(&:empty?).freeze

    class << self
      # The folders into which anything is installed.
      def folders = SYSTEM_FOLDERS + gem_folders

      # The folder and the name of each.
      def loaded_gems
        specs = defined?(::Gem) ? ::Gem.loaded_specs.values : []
        specs = specs.select { |spec| spec.respond_to?(:full_gem_path) && spec.full_gem_path }
        specs.map { |spec| [spec.full_gem_path.to_s, spec.name.to_s] }
      rescue StandardError
        []
      end

      private

      def gem_folders
        homes = defined?(::Gem) ? ::Gem.path : []
        if defined?(::Bundler::Runtime) && ENV.key?("BUNDLE_GEMFILE")
          homes += [::Bundler.bundle_path.to_s]
        end
        homes.product(%w[gems bundler/gems bin]).map { |parts| parts.join("/") }
      rescue StandardError
        []
      end
    end
  end
end
