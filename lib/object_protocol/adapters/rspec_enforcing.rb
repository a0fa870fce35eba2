# frozen_string_literal: true

require_relative "rspec_filters"

class ObjectProtocol
  module Adapters
    # Holds enforced protocols against RSpec's examples.
    module RSpecEnforcing
      # An enforcement, the group that it is for or `nil`, and its {RSpecFilters}.
      Entry = Struct.new(:enforcement, :group, :filters)

      # `enforce_protocol`, for RSpec's configuration and for example groups.
      module Declaration
        # Checks the protocol against each example, with its `before` and `after` hooks.
        #
        # @param filters [Array<Symbol>] with any keywords, the metadata that an example must have
        # @param only_warn [Boolean] fail nothing, and print one report at the end
        # @yieldreturn [Hash{Symbol => Object}] the participants, in the example's context
        def enforce_protocol(protocol, *filters, only_warn: false, **metadata, &bindings)
          filters = RSpecFilters.new([*filters, metadata], Places.users_frame)
          enforcement = Enforcing::Enforcement.new(protocol, only_warn, bindings)
          RSpecEnforcing.add(Entry.new(enforcement, (self if Class === self), filters))
        end
      end

      @entries = []
      @units = {}.compare_by_identity
      @is_installed = false

      class << self
        # One pair of hooks serves every protocol, so that a group's sees the suite's own hooks too.
        def install(config)
          return if @is_installed

          @is_installed = true
          config.prepend_before(:example) { |example| RSpecEnforcing.start(example, self) }
          config.append_after(:example) { |example| RSpecEnforcing.finish(example) }
          config.after(:suite) { Frameworks.end_run }
        end

        def add(entry)
          @entries << entry
          unless entry.filters.empty?
            Enforcing::Session.doubters << -> { entry.filters.doubts(all_metadata) }
          end
          nil
        end

        def start(example, instance)
          doubt_switch(example)
          return unless Frameworks.enforcing?

          unit = Enforcing::Unit.new(-> { test_of(example) }, id: example.id)
          @units[example] = unit
          unit.start(enforcements_for(example, instance), instance)
        end

        def finish(example)
          unit = @units.delete(example)
          return unless unit

          unit.finish
          errors = unit.failures.map { |one| Exception === one ? one : failure(one) }
          return if errors.empty?

          raise errors.one? ? errors.first : ::RSpec::Core::MultipleExceptionError.new(*errors)
        end

        # For an example or a group.
        def test_of(subject)
          path, line, name = subject.metadata.values_at(:file_path, :line_number, :full_description)
          project = Enforcing::Session.project
          # An example of a shared group is written in one file, and run from another.
          is_elsewhere = subject.metadata[:rerun_file_path] != path
          file, suffix = is_elsewhere ? subject.id.split(/(?=\[[\d:]+\]\z)/) : [path, ":#{line}"]
          Enforcing::Test.new("#{name} (#{project.source_of(file).path}#{suffix})",
                              "rspec #{project.quoted(file, suffix)}")
        end

        private

        def enforcements_for(example, instance)
          return [] if example.metadata[:enforce_protocols] == false

          entries = @entries.select do |entry|
            (entry.group.nil? || entry.group === instance) &&
              entry.filters.apply_to?(example.metadata)
          end
          Enforcing::Session.for_next_unit + entries.map(&:enforcement)
        end

        def doubt_switch(example)
          metadata = example.metadata
          is_understood = [nil, true, false].include?(metadata[:enforce_protocols])
          return if is_understood && !metadata.key?(:enforce_protocol)

          text = "this metadata neither enforces nor lifts a protocol. To enforce one, call " \
                 "enforce_protocol in the group. To lift them all, write enforce_protocols: false."
          place = Places::Place.new(metadata[:file_path], metadata[:line_number])
          Vetting::Policy.apply { [Vetting::Doubt.new(text, place)] }
        end

        def all_metadata
          ::RSpec.world.example_groups.flat_map(&:descendants).flat_map(&:examples).map(&:metadata)
        end

        def failure(breach)
          report = breach.report(::RSpec.configuration.color_enabled?)
          error = ::RSpec::Expectations::ExpectationNotMetError.new(report)
          error.set_backtrace(breach.backtrace)
          error
        end
      end
    end
  end
end
