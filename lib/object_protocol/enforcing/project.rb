# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Tells the project's own files from its tests and from libraries, and gives each a path that is
    # the same on every machine.
    class Project
      # `kind` is `:project`, `:test`, `:gem`, or `:ruby` for Ruby's library and this gem.
      Source = Struct.new(:kind, :path, :library, :file)

      TEST_FOLDER = %r{\A(?:(?!(?:app|lib)/)[^/]+/)*?(?:specs?|tests?|features)/}
      TEST_FILE =
        %r{(_spec|_test)\.rb\z|\A(test_[^/]*\.rb|Rakefile|bin/(rails|rake|rspec|cucumber))\z}
      INSTALLED_GEM = %r{.*/gems/(?<name>[^/]+?)-(?:\d[^/]*|\h{12})/(?<path>.*)}
      # Debian puts some gems' files straight into one folder.
      SYSTEM_GEM = %r{/(?:vendor|site)_ruby/(?:\d[^/]*/)?(?<path>(?<name>[^/.]+).*)}

      # The command loads a copy of this file from a scratch folder.
      PRELOAD = %r{/object_protocol[^/]*/preload\.rb\z}

      attr_reader :root

      def initialize(root)
        @root = root
        @sources = {}
      end

      def source_of(path) = @sources[path] ||= classify(Text.clean(path))

      # As a command's argument.
      def quoted(path, suffix = nil) = Project.quote("#{source_of(path).path}#{suffix}")

      def self.quote(word)
        word.match?(%r{\A[\w./:@+-]+\z}) ? word : "'#{word.gsub("'") { "'\\''" }}'"
      end

      private

      def classify(path)
        is_ours = path.start_with?("#{Places::GEM}/object_protocol") || PRELOAD.match?(path)
        if is_ours || path.start_with?("(") || Places.rubys_file?(path)
          return Source.new(:ruby, path)
        end

        file = File.expand_path(path, root)
        file = File.realpath(file) if !file.start_with?("#{root}/") && File.exist?(file)
        return of_project(file) if file.start_with?("#{root}/") && Places.users_file?(file)

        library, inside = in_library(file)
        library ? Source.new(:gem, "#{library}/#{inside}", library, file) : of_project(file)
      end

      def of_project(file)
        path = file.delete_prefix("#{root}/")
        is_test = TEST_FOLDER.match?(path) || TEST_FILE.match?(path)
        Source.new(is_test ? :test : :project, path, nil, file)
      end

      def in_library(file)
        holders = loaded_gems.select { |spec| file.start_with?("#{spec.full_gem_path}/") }
        spec = holders.max_by { |one| one.full_gem_path.size }
        return [spec.name, file.delete_prefix("#{spec.full_gem_path}/")] if spec

        INSTALLED_GEM.match(file) { |found| return [found[:name], found[:path]] }
        SYSTEM_GEM.match(file) { |found| return [found[:name], "lib/#{found[:path]}"] }
        is_launcher = !Places.users_file?(file) && !Places::RAILS.match?(file)
        return ["bin", File.basename(file)] if is_launcher

        # A library that is only on the load path.
        file.match(%r{.*/([^/]+)/(lib/.*)})&.captures
      end

      # Tests put stand-ins into this list, and leave `nil` behind when they take one out.
      def loaded_gems
        specs = defined?(::Gem) ? ::Gem.loaded_specs.values : []
        specs.select { |spec| spec.respond_to?(:full_gem_path) && spec.full_gem_path }
      end
    end
  end
end
