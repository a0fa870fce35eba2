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
      def note_defined_names(enforcements)
        constants = enforcements.flat_map { |one| one.binding_doubts.required_constants }
        constants.select(&:was_defined?).each { |one| @reporter.add_defined_name(one.name) }
      end

      # `has_run` says whether this process has run tests.
      def of(enforcements, has_run)
        found = has_run ? enforcements.flat_map { |one| one.binding_doubts.of_whole_run } : []
        return found if @reporter.forked?

        absent = enforcements.flat_map { |enforcement| absent_names_of(enforcement) }
        found + absent + @sources.shift(@sources.size).flat_map(&:call)
      end

      private

      def absent_names_of(enforcement)
        enforcement.binding_doubts.required_constants.filter_map do |constant|
          next if constant.was_defined? || constant.awaits_loading?
          next if @reporter.defined_names.include?(constant.name)

          Vetting::Doubt.of_absent(constant.name, enforcement.definition.location)
        end
      end
    end
  end
end
