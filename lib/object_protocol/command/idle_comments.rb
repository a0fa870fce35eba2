# frozen_string_literal: true

class ObjectProtocol
  module Command
    # Finds the project's disabling comments that have excused nothing in a run.
    class IdleComments
      WORDS = /#\s*object_protocol\s*:\s*disable\b/
      ENDINGS = %w[.rb .rake .ru .erb .haml .slim .builder .jbuilder .rabl .rsb].freeze
      # These have no code of the project's own.
      SKIPPED_FOLDERS = %w[node_modules vendor tmp log storage public coverage].freeze

      # `known` are the names of all rules, whether or not they have run.
      def initialize(root, results, known)
        @root = root
        @results = results
        @known = known
      end

      def sentences
        return [] unless @results.used_comments

        used = @results.used_comments.to_h { |place| [place, true] }
        comments = files_in(nil).flat_map { |path| comments_in(path) }
        comments.reject { |comment| used.key?(comment.frame.to_s) || for_a_resting_rule?(comment) }
          .map { |comment| "The disabling comment at #{comment.frame} excuses nothing. Remove it." }
      end

      private

      def files_in(folder)
        Dir.children([@root, *folder].join("/")).sort.flat_map do |name|
          path = [*folder, Paths.utf8(name)].join("/")
          next [] if name.start_with?(".") || File.symlink?("#{@root}/#{path}")
          next ENDINGS.include?(File.extname(name)) ? [path] : [] if File.file?("#{@root}/#{path}")

          is_skipped = SKIPPED_FOLDERS.include?(path) || name == "node_modules"
          is_skipped ? [] : files_in(path)
        end
      rescue SystemCallError
        []
      end

      def comments_in(path)
        lines = File.binread("#{@root}/#{path}").lines
        numbers = lines.each_index.select { |index| WORDS.match?(lines[index]) }.map(&:succ)
        return [] if numbers.empty?

        Command.load_library
        frames = numbers.map { |number| Project.frame_at("#{@root}/#{path}", number) }
        frames.flat_map { |frame| Enforcing::Disabling.comments_at(frame) }.select(&:real)
      rescue SystemCallError
        []
      end

      def for_a_resting_rule?(comment)
        (@known - @results.rules.keys).any? { |name| comment.text.include?(name) }
      end
    end
  end
end
