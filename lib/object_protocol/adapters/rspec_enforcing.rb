# frozen_string_literal: true

require_relative "rspec_filters"

class ObjectProtocol
  module Adapters
    autoload :RSpecTest, "#{__dir__}/rspec_test"

    # Holds enforced protocols against RSpec's examples.
    module RSpecEnforcing
      # An enforcement, the group that it is for or `nil`, and its {RSpecFilters}.
      Entry = Struct.new(:enforcement, :group, :filters)

      # `enforce_protocol`, for RSpec's configuration and for example groups.
      module Declaration
        # Checks the protocol against each example, with its `before` and `after` hooks.
        #
        # @param protocol [ObjectProtocol, Symbol] a protocol, or the name of a rule
        # @param filters [Array<Symbol>] with any keywords that are no options of the rule, the
        #   metadata that an example must have
        # @param only_warn [Boolean] fail nothing, and print one report at the end
        # @yieldreturn [Hash{Symbol => Object}] the participants, in the example's context
        def enforce_protocol(protocol, *filters, only_warn: false, **metadata, &bindings)
          options = RSpecEnforcing.options_among(metadata, protocol)
          filters = RSpecFilters.new([*filters, metadata.except(*options.keys)], Places.users_frame)
          enforcement = CurrentRun.get.enforce(protocol, only_warn, bindings, options)
          RSpecEnforcing.add(Entry.new(enforcement, (self if Class === self), filters))
        end
      end

      NO_ENTRIES = [].freeze

      @entries = []
      @tests = {}.compare_by_identity
      @configuration = nil

      class << self
        # One pair of hooks serves every protocol, so that a group's sees the suite's own hooks too.
        # `RSpec.reset` makes a new configuration, which needs them again.
        def install(config = ::RSpec.configuration)
          return if @configuration.equal?(config)

          @configuration = config
          config.prepend_before(:example) { |example| RSpecEnforcing.start(example, self) }
          config.append_after(:example) { |example| RSpecEnforcing.finish(example) }
          config.after(:suite) { CurrentRun.get.finish_for_good if CurrentRun.wanted? }
        end

        def installed? = @configuration.equal?(::RSpec.configuration)

        def begin_run(_configuration) = nil

        # RSpec has no public way to ask whether `--fail-fast` or Ctrl-C has stopped it.
        def stopped_early?
          return false unless ::RSpec.world.wants_to_quit

          groups = ::RSpec.world.example_groups
          groups.flat_map(&:descendant_filtered_examples).any? { !_1.execution_result.status }
        end

        # A keyword that is nearly an option is taken for one, and so is refused.
        def options_among(keywords, protocol)
          return {} unless Enforcing::Rules.name?(protocol)

          names = Enforcing::Rules.named(protocol).option_names
          keywords.select { |word, _| names.include?(word) || Spelling.nearest(word, names) }
        end

        def add(entry)
          @entries << entry
          return if entry.filters.empty?

          CurrentRun.get.doubt_at_the_end { entry.filters.doubts(all_metadata) }
          nil
        end

        def start(example, instance)
          doubt_switch(example)
          return if !CurrentRun.wanted? || @tests[example]&.running?
          return if Frameworks.hooked_unasked && CurrentRun.get.inside_own_test?

          test = RSpecTest.new(example, instance, enforcements_for(example, instance))
          @tests[example] = test
          ObjectProtocol.start_test(test)
        end

        def finish(example)
          failures = failures_of(@tests.delete(example))
          Vetting::Policy.end_test { failures.empty? && !example.exception && !example.pending? }
          return if failures.empty?

          # RSpec hides the errors of an example that has called `skip`.
          example.metadata[:pending] = nil if example.skipped?
          fail_with(failures)
        end

        private

        def failures_of(test)
          return NO_ENTRIES unless test

          CurrentRun.get.finish_with_inner_tests(test)
        end

        def enforcements_for(example, instance)
          return if example.metadata[:enforce_protocols] == false
          return NO_ENTRIES if @entries.empty?

          entries = @entries.select do |entry|
            (entry.group.nil? || entry.group === instance) &&
              entry.filters.apply_to?(example.metadata)
          end
          entries.map(&:enforcement)
        end

        def fail_with(failures)
          errors = failures.map { |one| Exception === one ? one : error_for(one) }
          raise errors.one? ? errors.first : ::RSpec::Core::MultipleExceptionError.new(*errors)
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

        def error_for(failure)
          report = failure.report(::RSpec.configuration.color_enabled?)
          error = error_class.new(report)
          error.set_backtrace(failure.backtrace)
          error
        end

        # A suite may have its assertions from another library.
        def error_class
          defined?(::RSpec::Expectations) ? ::RSpec::Expectations::ExpectationNotMetError : Error
        end
      end
    end
  end
end
