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
        # Runs the block, and returns the positions of the records of which it had copies. Each of
        # the `records` has its position in the cast, the record, and the messages that matter.
        def positions_of(records)
          saved = Quiet.run { records.select { |_, record| saved?(record) } }
          if saved.empty?
            yield
            return saved
          end

          cast = cast_of(saved)
          session = Watching::Sessions.of_messages(cast, LOADING | saved.flat_map(&:last))
          session.run_watched_block(-> { yield }, nil) # rubocop:disable Style/ExplicitBlockArgument
          if session.recording.size.zero?
            []
          else
            with_copies(saved,
                        Watching::Log.new(cast,
                                          session.recording))
          end
        end

        private

        def saved?(record) = Reflection.record?(record) && record.persisted?

        def cast_of(saved)
          classes = saved.to_h do |position, record|
            [:"class#{position}",
             Selectors.plain_instances_of(Reflection.class_of(record))]
          end
          Watching::Cast.new(classes.keys, classes)
        end

        def with_copies(saved, log)
          log.verify_whole
          sent = log.ids.map { |id| log.details(id) }
          others = sent.reject { |one| one.parent && log.details(one.parent).name == :reload }
            .map(&:receiver)
          Quiet.run do
            saved.select do |_, record|
              copy_among?(others, record)
            end.map(&:first).uniq
          end
        end

        def copy_among?(others, record)
          others.any? { |other| !other.equal?(record) && other.eql?(record) }
        end
      end
    end
  end
end
