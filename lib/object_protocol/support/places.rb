# frozen_string_literal: true

class ObjectProtocol
  # Tells the user's own code from libraries, and finds where things were written.
  module Places
    GEM = File.expand_path("../..", __dir__)
    # An error points past these, even if a test framework lies outside the installed gems.
    NOT_THE_USERS = Regexp.union(
      %r{\A#{Regexp.escape(GEM)}/object_protocol(/|\.rb)}, /\A<internal:/, %r{/(lib|vendor_ruby)/(rspec|minitest|rbs)/}
    )
    RUBY_FOLDERS = %w[rubylibdir rubyarchdir vendordir vendorarchdir sitedir sitearchdir bindir].freeze

    Place = Struct.new(:path, :lineno) do
      def to_s = "#{path}:#{lineno}"
    end

    # From the first line and column of a block to the last. `words` has every name that its code mentions.
    Extent = Struct.new(:path, :method_name, :words, :first_line, :first_column, :last_line, :last_column)

    @extents = {}.compare_by_identity

    class << self
      def users_frames = caller_locations.drop_while { |frame| NOT_THE_USERS.match?(frame.path) }

      def of_block(block) = block.source_location&.then { |path, line| Place.new(path, line) }

      # Whether it is outside installed gems and Ruby's library.
      def users_file?(path)
        path = Text.clean(path)
        !NOT_THE_USERS.match?(path) && !path.start_with?("(eval", *library_folders)
      end

      # `nil` for a block that has no Ruby source. Working it out is slow, so the latest answers are kept.
      def extent_of(block)
        code = RubyVM::InstructionSequence.of(block) or return
        @extents.clear if @extents.size > 256
        @extents[code] ||= measure(code)
      end

      private

      def measure(code)
        parts = code.to_a.flatten
        words = parts.filter_map { |part| Hash === part ? part[:mid] : part }.grep(Symbol).uniq
        Extent.new(code.path, code.base_label, words, *parts.find { |part| Hash === part }.fetch(:code_location))
      end

      def library_folders
        homes = defined?(::Gem) ? ::Gem.path : []
        homes += [::Bundler.bundle_path.to_s] if defined?(::Bundler::Runtime) && ENV.key?("BUNDLE_GEMFILE")
        (@library_folders ||= {})[homes] ||= begin
          folders = homes.product(%w[gems bundler/gems bin]).map { |parts| File.join(*parts) }
          folders += RbConfig::CONFIG.values_at(*RUBY_FOLDERS).compact.reject(&:empty?)
          folders.select { |folder| File.directory?(folder) }.flat_map { |it| ["#{it}/", "#{File.realpath(it)}/"] }.uniq
        end
      end
    end
  end
end
