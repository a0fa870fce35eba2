# frozen_string_literal: true

class ObjectProtocol
  # Tells the user's own code from libraries, and finds where things were written.
  module Places
    GEM = File.expand_path("../..", __dir__)
    OWN_FOLDER = "#{GEM}/object_protocol/".freeze
    # An error points past these, even if a test framework lies outside the installed gems.
    NOT_THE_USERS = Regexp.union(
      %r{\A#{Regexp.escape(GEM)}/object_protocol(/|\.rb)}, /\A<internal:/,
      %r{/(lib|vendor_ruby)/(rspec|minitest|rbs|test/unit|cucumber)/}
    )
    # Teams run Rails from a checkout, which is a library wherever it lies.
    RAILS = %r{/(action(cable|mailer|pack|view)|active(job|model|record|support)|railties)/lib/}
    RUBY_FOLDERS = %w[rubylibdir rubyarchdir vendordir vendorarchdir sitedir sitearchdir
                      bindir].freeze

    Place = Struct.new(:path, :lineno) do
      def to_s = "#{path}:#{lineno}"
    end

    class << self
      def users_frames = caller_locations.drop_while { |frame| NOT_THE_USERS.match?(frame.path) }

      # The first of them, at a cost that does not grow with the stack.
      def users_frame
        caller_locations(1, 8).find { |frame| !NOT_THE_USERS.match?(frame.path) } ||
          users_frames.first
      end

      # Whether it is part of Ruby. A default gem may have been updated, and is then a gem.
      def rubys_file?(path)
        folders = RbConfig::CONFIG.values_at("rubylibdir", "rubyarchdir")
        path.start_with?("<internal:", *folders.map { |folder| "#{folder}/" }) ||
          (!path.include?("/") && (path == "ruby" || path.end_with?(".so", ".bundle")))
      end

      def of_block(block) = block.source_location&.then { |path, line| Place.new(path, line) }

      # Whether it is outside installed gems and Ruby's library.
      def users_file?(path)
        path = Text.clean(path)
        return false if RAILS.match?(path) && !path.start_with?("#{Dir.pwd}/")

        !NOT_THE_USERS.match?(path) && !path.start_with?("(eval", *library_folders)
      end

      private

      def library_folders
        homes = defined?(::Gem) ? ::Gem.path : []
        if defined?(::Bundler::Runtime) && ENV.key?("BUNDLE_GEMFILE")
          homes += [::Bundler.bundle_path.to_s]
        end
        (@library_folders ||= {})[homes] ||= begin
          folders = homes.product(%w[gems bundler/gems bin]).map { |parts| File.join(*parts) }
          folders += RbConfig::CONFIG.values_at(*RUBY_FOLDERS).compact.reject(&:empty?)
          existing = folders.select { |folder| File.directory?(folder) }
          existing.flat_map { |folder| ["#{folder}/", "#{File.realpath(folder)}/"] }.uniq
        end
      end
    end
  end
end
