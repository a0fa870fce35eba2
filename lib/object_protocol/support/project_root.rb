# frozen_string_literal: true

require_relative "paths"

class ObjectProtocol
  # Finds the project that a folder belongs to. Paths in findings are relative to it, and it has the
  # todo file and the options file.
  module ProjectRoot
    MARKERS = %w[
      Gemfile gems.rb .object_protocol .object_protocol_todo.yml config/environment.rb
    ].freeze

    class << self
      # The nearest folder that has a marker, within the repository, or else the folder itself.
      # The block says whether a path exists.
      def of(start, &exists)
        folder = start
        until root?(folder, &exists)
          is_boundary = folder == "/" || exists.call("#{folder}/.git")
          # A sample project among a suite's fixtures is no part of the project around it.
          return start if is_boundary || Paths.last_name(folder) == "fixtures"

          folder = Paths.parent(folder)
        end
        folder
      end

      private

      # One of several gems in a repository may have no Gemfile of its own.
      def root?(folder)
        markers = [*MARKERS, "#{Paths.last_name(folder)}.gemspec"]
        markers.any? { |name| yield "#{folder}/#{name}" }
      end
    end
  end
end
