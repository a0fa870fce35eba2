# frozen_string_literal: true

class ObjectProtocol
  module Command
    # One `--exclude [RULE:]GLOB`. A glob that matches a folder leaves out all that is in it.
    class Exclusion
      FLAGS = File::FNM_PATHNAME | File::FNM_EXTGLOB | File::FNM_DOTMATCH

      # The name of the one rule that it is for, or `nil`.
      attr_reader :rule

      def initialize(text, root)
        @rule, glob = Text.clean(text).match(/\A(?:([\w-]+):)?(.*)\z/).captures
        @glob = glob.strip.delete_prefix("#{root}/").sub(%r{\A(\./)+}, "").sub(%r{/+\z}, "")
        return unless @glob.empty? || @glob.start_with?("--")

        raise UsageError, "--exclude names no files. Write a folder or a glob, as in " \
                          "--exclude 'lib/legacy/**'."
      end

      def covers?(finding)
        return false unless rule.nil? || rule == finding.rule

        names = finding.place.path.split("/")
        (1..names.size).any? { |count| File.fnmatch?(@glob, names.first(count).join("/"), FLAGS) }
      end
    end
  end
end
