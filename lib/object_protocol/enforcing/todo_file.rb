# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # The project's todo file, as a process that runs tests sees it.
    class TodoFile
      # The reporter says for which enforcements the file is needed here.
      def initialize(root, reporter)
        @root = root
        @reporter = reporter
        @excuses = @error = nil
      end

      # Reading loads YAML, so it is done before a test has stubbed anything. A broken file is
      # held against the first finding that needs it.
      def prepare(enforcements)
        excuses if enforcements.any? { |enforcement| @reporter.needs_todo?(enforcement) }
      rescue Error
        nil
      end

      # The findings, with those that it lists marked.
      def mark(findings, enforcement)
        return findings if findings.empty? || !@reporter.needs_todo?(enforcement)

        excuses.mark(findings)
      end

      private

      def excuses
        raise @error if @error

        @excuses ||= Findings::Excuses.new(Findings::Todo.read(@root, FileSystem))
      rescue Error => e
        raise @error = e
      end
    end
  end
end
