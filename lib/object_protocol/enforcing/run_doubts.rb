# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # The doubts that can arise only when the whole run has ended. In a rule, one that is surely a
    # slip leaves the rule without a verdict, which fails the run.
    class RunDoubts
      def initialize(reporter)
        @reporter = reporter
        @sources = []
        @slips = {}
      end

      # The block gives more.
      def add(&source) = @sources << source

      # Any worker may be the only one to have loaded a class.
      def note_names(enforcements)
        constants = enforcements.flat_map { |one| one.binding_doubts.required_constants }
        constants.select(&:was_defined?).each { |one| @reporter.add_defined_name(one.name) }
        Quiet.run { report_slips(enforcements) }
        return unless @reporter.forked?

        absent_names(enforcements).each { |absent| @reporter.add_absent_name(*absent) }
      end

      # `has_run` says whether this process has run tests.
      def of(enforcements, has_run)
        found = has_run ? enforcements.flat_map { |one| one.binding_doubts.of_whole_run } : []
        unless @reporter.forked?
          conclude_for_workers(enforcements) unless has_run
          found += of_absent_names(enforcements) + @sources.shift(@sources.size).flat_map(&:call)
        end
        found.reject { |doubt| @slips.key?(key_of(doubt)) }
      end

      private

      # This process has run no test, so the names that its workers have missed are still to judge.
      def conclude_for_workers(enforcements)
        known = @slips.size
        report_slips(enforcements)
        @reporter.conclude if @slips.size > known
      end

      def report_slips(enforcements)
        rules = enforcements.select { |one| fails_for_slips?(one) }
        return if rules.empty?

        absent = @reporter.forked? ? [] : of_absent_names(enforcements)
        rules.each do |rule|
          own = absent.select { |doubt| doubt.location.to_a == rule.definition.location.to_a }
          (own + rule.binding_doubts.of_names).each { |doubt| report_slip(rule, doubt) }
        end
      end

      # A ready-made rule must run with any version of its libraries.
      def fails_for_slips?(enforcement)
        rule, = enforcement.definition.origin
        return false if rule.nil? || Project.current.own_file?(rule.location&.path.to_s)

        enforcement.reporting? || !enforcement.only_warn?
      end

      def report_slip(enforcement, doubt)
        return if @slips.key?(key_of(doubt)) || !doubt.sure?

        @slips[key_of(doubt)] = true
        reason = Mistake.build(BindingError, doubt.text, doubt.location).message
        finding = Finding.without_verdict(reason, **enforcement.finding_fields)
        @reporter.add_late_finding(enforcement, finding, nil)
      end

      def key_of(doubt) = [doubt.text, doubt.location&.path, doubt.location&.lineno]

      def of_absent_names(enforcements)
        absent = absent_names(enforcements)
        journal = @reporter.read_names
        with_near_first = (absent | journal.absent_names).partition(&:first).flatten(1)
        with_near_first.uniq { |entry| entry.drop(1) }.filter_map do |near, name, *place|
          next if journal.defined_names.include?(name)

          Vetting::Doubt.of_absent(name, (Places::Place.new(*place) if place.any?), near)
        end
      end

      # Each after a real name that is near it, which only a worker may know, and before the path
      # and the line of its protocol.
      def absent_names(enforcements)
        enforcements.flat_map do |enforcement|
          constants = enforcement.binding_doubts.required_constants
          absent = constants.reject { |one| one.was_defined? || one.awaits_loading? }
          place = enforcement.definition.location.to_a
          absent.map { |one| [Selectors.name_near(one.name), one.name, *place] }
        end
      end
    end
  end
end
