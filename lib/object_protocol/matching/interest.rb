# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # Which messages a live check must see. The fewer they are, the less has to be wrapped.
    module Interest
      ORDINARY = :all_but_housekeeping

      # How many messages that cannot affect the verdict are kept for a report.
      LISTED = 100

      class << self
        # Whatever a report may list.
        def of_check(definition)
          definition.derived(:interest) do
            messages = definition.messages
            traced = messages.select { |one| one.negative? || one.condition&.parameters&.any? }
            { live: true, selection: { breadth: ORDINARY, names: definition.message_names },
              shown: selection_of(messages, false), nests: nests?(definition),
              traced: selection_of(traced, definition.strict?),
              listed: (LISTED if only_names_matter?(definition)) }
          end
        end

        # The same, with less wrapped of any very wide object.
        def of_live_check(definition, cast)
          options = of_check(definition)
          return options unless options[:listed]

          narrowed_names = []
          parts = cast.bindings.map do |part|
            is_single = part[:kind] == :object && !part[:constant]
            names = WideObjects.names_for(part[:subject], definition) if is_single
            narrowed_names << part[:name] if names
            names ? part.merge(selection: { names: }) : part
          end
          narrowed_names.empty? ? options : options.merge(parts:, narrowed_names:)
        end

        # Only what can affect the verdict, by participant. One that only sends has nothing wrapped.
        def by_participant(definition)
          served = definition.messages.map(&:sender).grep(Definition::OnBehalfOf).map(&:name)
          definition.names.to_h do |name|
            received = definition.messages.select do |expectation|
              expectation.receiver.name == name
            end
            [name, selection_of(received, definition.strict? || served.include?(name))]
          end
        end

        # Only what can affect the verdict, and what a finding needs.
        def of_enforcement(definition)
          breadth = by_participant(definition).values.filter_map { _1[:breadth] }.first
          rules = definition.lines.filter_map(&:rule).select { |rule| rule.form == :during_each }
          of_check(definition).merge(
            selection: { breadth:, names: definition.message_names },
            nested: { names: nested_names(definition) },
            enclosing: selection_of(rules.map(&:call), false),
            enforced: definition.native, listed: nil
          )
        end

        private

        # Those that can affect the verdict only while the call of a `during_each` is running.
        def nested_names(definition)
          return [] unless only_names_matter?(definition)

          others = definition.lines.reject(&:nested).flat_map { |line| line.expectation.names }
          definition.message_names - others
        end

        def only_names_matter?(definition)
          !definition.strict? && definition.messages.all? do |expectation|
            expectation.names && !(Definition::OnBehalfOf === expectation.sender)
          end
        end

        # Whether it speaks of what is sent during a call.
        def nests?(definition)
          definition.lines.any? do |line|
            line.rule || line.expectation.members ||
              Definition::OnBehalfOf === line.expectation.sender
          end
        end

        def selection_of(expectations, broad)
          names = expectations.map(&:names)
          { breadth: (ORDINARY if broad || names.include?(nil)), names: names.compact.flatten.uniq }
        end
      end
    end
  end
end
