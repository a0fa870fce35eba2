# frozen_string_literal: true

class ObjectProtocol
  module Command
    # `object_protocol report`, and the second half of `check`.
    class Report
      # The todo file is read now, so that a broken one is refused before any test has run.
      def initialize(options)
        @options = options
        @outputs = Outputs.new(options.outputs)
        @todo = Findings::Todo.read(Dir.pwd)
      end

      def run
        if @options.operands.empty?
          raise UsageError, "report needs results. Write them with check --format json --out " \
                            "FILE.json, and name those files."
        end
        results = Findings::Results.new
        @options.operands.uniq.each { |path| ResultsFile.new(path).add_to(results) }
        @options.refuse_unknown_rules(Catalog.names | results.rules.keys)
        conclude(results)
      end

      # Returns the exit status.
      def conclude(results)
        results.keep_rules { |name| @options.keeps?(name) }
        results.counts_test_code = @options.counts_test_code?
        update_todo(results) if @options.todo_action&.include?(:update)
        prune_todo(results) if @options.todo_action&.include?(:prune)
        results.excuse(@todo)
        @outputs.write(results)
        Command.status_for(results, tests_passed: results.tests_passed)
      end

      private

      def update_todo(results)
        added = change_todo { |todo| todo.adding(results.counted) }
        Command.say("added #{entries(added)} to #{Findings::Todo::FILE}.")
      end

      def prune_todo(results)
        unless results.tests_passed && results.gaps.empty? && results.obstacles.empty?
          results.problems << "The todo file was not pruned, since the tests failed or were cut " \
                              "short. Prune it after a whole run that passes."
          return
        end
        added = change_todo { |todo| todo.pruned(results.rules.keys, results.findings) }
        Command.say("removed #{entries(-added)} from #{Findings::Todo::FILE}.")
      end

      # Returns how many entries it has gained.
      def change_todo
        before = nil
        Findings::Todo.change(Dir.pwd) do |todo|
          before = todo.size
          @todo = yield todo
        end
        @todo.size - before
      end

      def entries(count) = "#{Text.number(count)} #{count == 1 ? "entry" : "entries"}"
    end
  end
end
