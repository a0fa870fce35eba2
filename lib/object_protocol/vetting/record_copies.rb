# frozen_string_literal: true

class ObjectProtocol
  module Vetting
    # Notices when code loads or uses its own copy of a saved record that is bound by identity.
    # What is sent to such a copy is not sent to the participant.
    module RecordCopies
      # ActiveRecord makes each record that it loads with the first. The second loads one to throw
      # away.
      LOADING = %i[init_with_attributes reload].freeze

      class << self
        # Runs the block, in which `log` is written. `expectations` are the negative ones, if they
        # are known.
        def watching(log, expectations = nil, &block)
          parts = saved_records(log.cast, expectations)
          return yield if parts.empty?

          names = LOADING | (expectations || []).flat_map { |expectation| expectation.names || [] }
          copies = Watching::Log.new(Watching::Cast::NONE, plan_for(parts, names), :live)
          result = copies.watch(block)
          log.copied_names = names_with_copies(parts, copies)
          result
        end

        private

        def saved_records(cast, expectations)
          parts = expectations ? expectations.map { cast.part(_1.receiver.name) } : cast.parts
          parts.select do |part|
            part.single? && Reflection.record?(part.subject) &&
              Native.quietly { part.subject.persisted? }
          end
        end

        def plan_for(parts, names)
          classes = parts.map do |part|
            Watching::Part.new(part.name, :plain_instances, Reflection.class_of(part.subject))
          end
          selection = Watching::Selections.named(names)
          interest = Watching::Selections.interest(logged: selection)
          Watching::Plan.new(classes, [selection] * classes.size, interest, [])
        end

        def names_with_copies(parts, copies)
          sent = copies.ids.map { |id| copies.details(id) }
          others = sent.reject { |one| one.parent && copies.details(one.parent).name == :reload }
            .map(&:receiver)
          copied = Native.quietly { parts.select { |part| copy_among?(others, part.subject) } }
          copied.map(&:name)
        end

        def copy_among?(others, record)
          others.any? { |other| !other.equal?(record) && other.eql?(record) }
        end
      end
    end
  end
end
