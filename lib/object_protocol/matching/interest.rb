# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # Plans which messages a check must see. The fewer they are, the less has to be wrapped.
    class Interest
      Selections = Watching::Selections

      # How many messages are kept, or have their senders found, only for a report's sake.
      FOR_A_REPORT = 100

      def self.of(definition) = definition.derived(:interest) { new(definition) }

      def initialize(definition)
        @definition = definition
        @messages = definition.messages
        @listable = Selections.of(definition.message_names, broad: true)
        @only_names_matter = only_names_matter?
        @live = @enforced = @by_participant = nil
      end

      # Whatever a report may list, but less of any very wide object.
      def live_plan(cast)
        parts = NonPublic.parts_for(@definition, cast)
        narrowed_names = Watching::Part::NO_NAMES
        selections = parts.map do |part|
          names = names_to_wrap_of(part)
          narrowed_names += [part.name] if names
          names ? Selections.named(names) : @listable
        end
        Watching::Plan.new(parts, selections, live, narrowed_names)
      end

      # Only what can affect the verdict, and what a finding needs.
      def enforced_plan(cast)
        parts = NonPublic.parts_for(@definition, cast)
        selections = parts.map { |part| by_participant.fetch(part.name) }
        Watching::Plan.new(parts, selections, enforced, Watching::Part::NO_NAMES)
      end

      private

      def names_to_wrap_of(part)
        return unless @only_names_matter && part.single? && !part.constant

        WideObjects.names_for(part.subject, @definition)
      end

      def live
        @live ||= Selections.interest(logged: @listable, **common,
                                      listed: (FOR_A_REPORT if @only_names_matter))
      end

      def enforced
        @enforced ||= begin
          rules = @definition.lines.filter_map(&:rule).select { |rule| rule.form == :during_each }
          lists_nothing = @definition.self_describing? || @definition.pairings.any?
          Selections.interest(
            **common, logged: Selections.of(@definition.message_names, broad: !@only_names_matter),
                      nested: Selections.named(nested_names),
                      enclosing: selection_of(rules.map(&:call)),
                      self_describing: @definition.self_describing?,
                      senders_for_a_report: lists_nothing ? 0 : FOR_A_REPORT
          )
        end
      end

      def common
        telling = @messages.select { |one| one.negative? || one.condition&.parameters&.any? }
        { shown: selection_of(@messages), nests: nests?,
          traced: selection_of(telling, broad: @definition.strict?),
          with_sender: with_sender(telling), senders_for_a_report: FOR_A_REPORT }
      end

      # A doubt about a named sender asks whether that has sent anything at all.
      def with_sender(telling)
        named = @messages.select { |one| one.sending_party.name }
        is_about_senders = named.any? && @definition.pairings.empty?
        return Selections::EVERYTHING if is_about_senders || @definition.strict?

        selection_of(telling | named | @messages.select(&:describer))
      end

      # One that only sends has nothing wrapped.
      def by_participant
        @by_participant ||= begin
          served = @messages.map(&:sender).grep(Definition::OnBehalfOf).map(&:name)
          @definition.names.to_h do |name|
            received = @messages.select { |expectation| expectation.receiver.name == name }
            [name, selection_of(received, broad: @definition.strict? || served.include?(name))]
          end
        end
      end

      # Those that can affect the verdict only while the call of a `during_each` is running.
      def nested_names
        return [] unless @only_names_matter

        others = @definition.lines.reject(&:nested).flat_map { |line| line.expectation.names }
        @definition.message_names - others
      end

      def only_names_matter?
        !@definition.strict? && @messages.all? do |expectation|
          expectation.names && !(Definition::OnBehalfOf === expectation.sender)
        end
      end

      # Whether it speaks of what is sent during a call.
      def nests?
        @definition.lines.any? do |line|
          line.rule || line.expectation.members ||
            Definition::OnBehalfOf === line.expectation.sender
        end
      end

      def selection_of(expectations, broad: false)
        names = expectations.map(&:names)
        Selections.of(names.compact.flatten.uniq, broad: broad || names.include?(nil))
      end
    end
  end
end
