# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # Which messages a live check must see. The fewer they are, the less has to be wrapped.
    module Interest
      ORDINARY = :all_but_housekeeping

      class << self
        # Whatever a report may list.
        def of_check(definition)
          selection = { breadth: ORDINARY, names: definition.message_names }
          traced = selection_of(definition.messages.select(&:negative?), definition.strict?)
          { live: true, selection:, shown: selection_of(definition.messages, false), traced: }
        end

        # Only what can affect the verdict, by participant. One that only sends has nothing wrapped.
        def by_participant(definition)
          served = definition.messages.map(&:sender).grep(Definition::OnBehalfOf).map(&:name)
          definition.names.to_h do |name|
            received = definition.messages.select { |expectation| expectation.receiver.name == name }
            [name, selection_of(received, definition.strict? || served.include?(name))]
          end
        end

        private

        def selection_of(expectations, broad)
          names = expectations.map(&:names)
          { breadth: (ORDINARY if broad || names.include?(nil)), names: names.compact.flatten.uniq }
        end
      end
    end
  end
end
