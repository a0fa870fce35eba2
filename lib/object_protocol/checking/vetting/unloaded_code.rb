# frozen_string_literal: true

class ObjectProtocol
  module Vetting
    # A run may have only some of the tests, and so have loaded only some of the code. This tells
    # whether the rest could have a name that the run has not met. It reads the whole project, so it
    # is only for a name that already looks like a slip.
    module UnloadedCode
      FOREIGN_FOLDERS = %w[node_modules vendor tmp log].freeze
      TEST_FILE = /_(spec|test)\.rb\z/

      class << self
        # `near` is the real name that it resembles, and `place` is where the rule has it.
        def may_have_constant?(name, near, place)
          feature = name.gsub("::", "/").gsub(/(?<=[a-z\d])(?=[A-Z])/, "_").downcase
          return true if $LOAD_PATH.resolve_feature_path(feature)

          own_parts = name.split("::") - near.split("::")
          mentions?(own_parts.first || name, place)
        end

        def mentions?(name, place) = any_file_with?([word(name)], place)

        # Whether a file that has the name also defines a class below one of these.
        def may_have_subclass_with?(name, classes, place)
          parents = classes.filter_map { |one| Reflection.name_of(one)&.split("::")&.last }
          any_file_with?([word(name), /<\s*[\w:]*\b#{Regexp.union(parents)}\b/], place)
        end

        private

        def word(name) = /(?<!\w)#{Regexp.escape(name.to_s)}(?![\w?!])/

        def any_file_with?(patterns, place)
          project = Project.current
          own_path = place && project.source_of(place.path).path
          (ruby_files(project.root) - [own_path]).any? do |path|
            text = Paths.utf8(FileSystem.read("#{project.root}/#{path}") || "").scrub
            patterns.all? { |pattern| pattern.match?(text) }
          end
        end

        def ruby_files(root)
          folders = Dir.glob("*/", base: root).map(&:chop) - FOREIGN_FOLDERS
          nested = folders.flat_map do |folder|
            Dir.glob("**/*.rb", base: "#{root}/#{folder}").map { |path| "#{folder}/#{path}" }
          end
          (Dir.glob("*.rb", base: root) + nested).reject { |path| TEST_FILE.match?(path.b) }
        end
      end
    end
  end
end
