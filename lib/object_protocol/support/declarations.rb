# frozen_string_literal: true

class ObjectProtocol
  # The files in which a rule has been declared or enforced, with those that have required them.
  # By these the command knows what a `--require` has brought.
  module Declarations
    @files = {}

    class << self
      # Returns the files that are running now.
      def note
        files = Places.users_frames.filter_map(&:absolute_path).uniq.map(&:b)
        files.each { |file| @files[file] = true }
        files
      end

      def any_in?(real_path) = @files.key?(real_path.b)
    end
  end

  private_constant :Declarations
end
