# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # The doubts that can arise only when the whole run has ended.
    class RunDoubts
      def initialize(reporter)
        @reporter = reporter
        @sources = []
      end

      # The block gives more.
      def add(&source) = @sources << source

      # Any worker may be the only one to have loaded a class.
      def note_names(enforcements)
        constants = enforcements.flat_map { |one| one.binding_doubts.required_constants }
        constants.select(&:was_defined?).each { |one| @reporter.add_defined_name(one.name) }
        return unless @reporter.forked?

        absent_names(enforcements).each { |absent| @reporter.add_absent_name(*absent) }
      end

      # `has_run` says whether this process has run tests.
      def of(enforcements, has_run)
        found = has_run ? enforcements.flat_map { |one| one.binding_doubts.of_whole_run } : []
        return found if @reporter.forked?

        found + of_absent_names(enforcements) + @sources.shift(@sources.size).flat_map(&:call)
      end

      private

      def of_absent_names(enforcements)
        absent = absent_names(enforcements)
        journal = @reporter.read_names
        (absent | journal.absent_names).filter_map do |name, *place|
          next if journal.defined_names.include?(name)

          Vetting::Doubt.of_absent(name, (Places::Place.new(*place) if place.any?))
        end
      end

      # Each with the path and the line of its protocol.
      def absent_names(enforcements)
        enforcements.flat_map do |enforcement|
          constants = enforcement.binding_doubts.required_constants
          absent = constants.reject { |one| one.was_defined? || one.awaits_loading? }
          absent.map { |one| [one.name, *enforcement.definition.location.to_a] }
        end
      end
    end
  end
end
