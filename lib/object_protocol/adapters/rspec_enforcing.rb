# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # Holds enforced protocols against RSpec's examples.
    module RSpecEnforcing
      # An enforcement, the group that it is for or `nil`, and the metadata that an example must have.
      Entry = Struct.new(:enforcement, :group, :filters)

      # `enforce_protocol`, for RSpec's configuration and for example groups.
      module Declaration
        # Checks the protocol against each example, with its `before` and `after` hooks.
        #
        # @param filters [Array<Symbol>] with any keywords, the metadata that an example must have
        # @param only_warn [Boolean] fail nothing, and print one summary at the end
        # @yieldreturn [Hash{Symbol => Object}] the participants, in the example's context
        def enforce_protocol(protocol, *filters, only_warn: false, **metadata, &bindings)
          enforcement = Enforcing::Enforcement.new(protocol, only_warn, bindings)
          RSpecEnforcing.add(Class === self ? self : nil, [*filters, metadata], enforcement)
        end
      end

      @entries = []
      @runs = {}.compare_by_identity

      class << self
        # One pair of hooks serves every protocol, so that a group's sees the suite's own hooks too.
        def install(config)
          config.extend(Declaration)
          config.singleton_class.include(Declaration)
          config.prepend_before(:example) { |example| RSpecEnforcing.start(example, self) }
          config.append_after(:example) { |example| RSpecEnforcing.finish(example) }
          config.after(:suite) { Enforcing::Warnings.summarize }
        end

        def add(group, filters, enforcement)
          pairs = filters.flat_map do |filter|
            next filter.to_a if Hash === filter
            next [[filter, true]] if Symbol === filter

            Mistake.wrong_type(filter, "a filter. Write metadata, such as type: :request.")
          end
          @entries << Entry.new(enforcement, group, pairs)
          nil
        end

        def start(example, instance)
          return if @entries.empty? || example.metadata[:enforce_protocols] == false

          runs = @runs[example] = []
          @entries.each do |entry|
            next unless (entry.group.nil? || entry.group === instance) && applies?(entry.filters, example.metadata)

            runs << [entry.enforcement, entry.enforcement.start(instance)]
          end
        end

        def finish(example)
          runs = @runs.delete(example) or return
          found = Enforcing::Enforcement.finish(runs, example.location)
          errors = found.map { |one| Exception === one ? one : failure(one) }
          raise errors.one? ? errors.first : ::RSpec::Core::MultipleExceptionError.new(*errors) unless errors.empty?
        end

        private

        def failure(breach)
          error = ::RSpec::Expectations::ExpectationNotMetError.new(breach.report(::RSpec.configuration.color_enabled?))
          error.tap { error.set_backtrace(breach.backtrace) }
        end

        # As RSpec's own filters do, which it has no public way to ask.
        def applies?(filters, metadata)
          filters.all? do |key, wanted|
            next Hash === metadata[key] && applies?(wanted, metadata[key]) if Hash === wanted

            metadata.key?(key) && [metadata[key]].flatten(1).any? { |value| value_applies?(wanted, value, metadata) }
          end
        end

        def value_applies?(wanted, value, metadata)
          return wanted.call(*[value, metadata].first(wanted.arity.abs)) if Proc === wanted

          wanted == true ? value : wanted === value || wanted.to_s == value.to_s
        end
      end
    end
  end
end
