# frozen_string_literal: true

class ObjectProtocol
  module Command
    # `object_protocol report`, and the second half of `check`.
    class Report
      # The todo file is read now, so that a broken one is refused before any test has run.
      def initialize(options)
        @options = options
        @outputs = Outputs.new(options.outputs, options.root)
        @todo = Findings::Todo.read(options.root)
      end

      def run
        if @options.operands.empty?
          raise UsageError, "report needs results. Write them with check --format json --out " \
                            "FILE.json, and name those files."
        end
        results = Findings::Results.new
        @options.operands.uniq.each { |path| ResultsFile.new(path).add_to(results) }
        @options.refuse_unknown_rules(known_rules(results))
        conclude(results)
      end

      # Returns the exit status.
      def conclude(results, may_change_todo: true)
        note_idle_exclusions(results.findings)
        @known_rules = known_rules(results)
        results.keep_rules { |name| @options.keeps?(name) }
        results.counts_test_code = @options.counts_test_code?
        results.lists_notes = @options.lists_notes?
        results.warning_rules = @known_rules.select { |name| @options.warns_of?(name) }
        met = results.findings
        results.drop_findings { |finding| excluded?(finding) }
        change_todo_as_asked(results, met) if may_change_todo
        results.excuse(@todo)
        note_what_excuses_nothing(results, met) if complete?(results)
        @outputs.write(results)
        status_for(results)
      end

      private

      def known_rules(results) = READY_MADE | results.known_rules | results.rules.keys

      # Stored results may be of a run without the option, and then only their calls can tell.
      def excluded?(finding)
        return true if finding.excluded_under || @options.exclusions.any? { _1.covers?(finding) }

        paths = [finding.place, finding.via, *finding.calls].compact.map(&:path)
        paths << finding.list[:path] if finding.list
        @options.excluded_callers.any? { |glob| paths.any? { |path| glob.covers?(path) } }
      end

      def note_idle_exclusions(findings)
        @options.excluded_callers.each do |glob|
          next if glob.matches_a_file? || findings.any? { |one| one.excluded_under == glob.to_s }

          Command.say("--exclude-under #{glob} matches no file. Write a path from " \
                      "#{@options.root} on, or remove it.")
        end
        @options.exclusions.each do |exclusion|
          next if exclusion.matches_a_file?(findings)

          Command.say("--exclude #{exclusion} matches no file. Write a path from " \
                      "#{@options.root} on, or a gem's path as a finding shows it, or remove it.")
        end
      end

      def status_for(results)
        return NEW_FINDINGS unless results.failing_findings.empty?
        return NOT_CHECKED unless results.whole?

        has_idle_excuses = results.stale_entries.any? || results.idle_comments.any?
        return NEW_FINDINGS if @options.strict_about_todo? && has_idle_excuses

        results.tests_passed ? 0 : TESTS_FAILED
      end

      # Only then does it mean anything that a finding did not occur.
      def complete?(results) = results.tests_passed && results.whole?

      def change_todo_as_asked(results, met)
        update_todo(results) if @options.todo_action&.include?(:update)
        prune_todo(results, met) if @options.todo_action&.include?(:prune)
      end

      def update_todo(results)
        added = change_todo { |todo| Findings::TodoUpdate.new(results.counted).of(todo) }
        Command.say("added #{entries(added)} to #{Findings::Todo::FILE}.")
      end

      # `met` has the excluded findings too, whose entries are still needed without the option.
      def prune_todo(results, met)
        unless complete?(results)
          results.problems << "The todo file was not pruned, since the tests failed or were cut " \
                              "short. Prune it after a whole run that passes."
          return
        end
        added = change_todo do |todo|
          excuses = excuses_for(todo, met)
          todo.pruned(excuses.unmet_entries(results.rules.keys), excuses)
        end
        Command.say("removed #{entries(-added)} from #{Findings::Todo::FILE}.")
      end

      def excuses_for(todo, findings)
        excuses = Findings::Excuses.new(todo)
        excuses.mark(findings)
        excuses
      end

      def note_what_excuses_nothing(results, met)
        if @options.strict_about_todo?
          results.idle_comments = IdleComments.new(@options.root, results, @known_rules).sentences
        end
        return if @todo.entries.empty?

        excuses = Findings::Excuses.new(@todo)
        fresh = excuses.mark(met).reject(&:todo?)
        unmet = excuses.unmet_entries(results.rules.keys)
        by_file = fresh.group_by { |finding| [finding.rule.downcase, finding.place.path] }
        results.stale_entries = unmet.map { |one| "#{one}#{cause_of_staleness(one, by_file)}" }
        @todo.entries.uniq(&:rule).each { |entry| note_misspelt_rule(entry, @known_rules) }
      end

      # `by_file` is from a rule and a path to the new findings there.
      def cause_of_staleness(entry, by_file)
        paths = [entry.place.first, entry.plain_path(@options.root)]
        near, = by_file.values_at(*entry.rule_names.product(paths)).compact.first
        return "; that file now has #{what_differs(entry, near)}" if near && !entry.pattern?

        files = paths.grep_v(/\0/).map { |path| Paths.expand(path, @options.root) }
        if entry.pattern? || files.any? { |file| File.directory?(file) }
          "; an entry is for one place, so use --exclude for a pattern or a folder"
        elsif files.none? { |file| File.exist?(file) } && !in_a_gem?(paths.last)
          "; the project has no such file"
        end
      end

      def what_differs(entry, finding)
        own = Findings::TodoEntry.of(finding)
        return own.to_s unless own.to_s == entry.to_s
        return "it with the message #{own.message}" unless entry.messages.include?(own.message)

        finding.via ? "it via #{finding.via}" : "it with no via"
      end

      # Such a path begins with the gem's name.
      def in_a_gem?(path)
        folder = path[%r{\A([^/\0]+)/lib/}, 1]
        !folder.nil? && !File.directory?(Paths.expand(folder, @options.root))
      end

      def note_misspelt_rule(entry, known)
        return if entry.rule_names.intersect?(known.map(&:downcase))

        require "did_you_mean"
        near = DidYouMean::SpellChecker.new(dictionary: known).correct(entry.plain_rule).first
        Command.say("the todo entry #{entry} is for no rule. Did you mean #{near}?") if near
      end

      # Returns how many entries it has gained.
      def change_todo
        before = nil
        Findings::Todo.change(@options.root) do |todo|
          before = todo.size
          @todo = yield todo
        end
        @todo.size - before
      end

      def entries(count) = "#{Text.number(count)} #{count == 1 ? "entry" : "entries"}"
    end
  end
end
