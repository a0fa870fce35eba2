# frozen_string_literal: true

class ObjectProtocol
  module Checking
    # Runs a block under a session that holds a protocol against each message as it is sent. A
    # protocol and `send_to` both come this way.
    #
    # Most checks pass beyond doubt, and end here. Only the others need a {Matching::Check}, and for
    # that the `source` is asked for its `definition` and its `cast`.
    class Live
      NO_COPIES = [].freeze

      # The block's value.
      attr_reader :value

      def initialize(session, source)
        @session = session
        @source = source
        @copied = NO_COPIES
        @value = nil
      end

      # `scope` is from {Watching::Cast#scope_for}.
      def watch(block, scope = nil)
        records = @session.forbidden_records
        EarlyExit.doubting do
          next @value = @session.run_watched_block(block, scope) unless records

          @copied = Vetting::RecordCopies.positions_of(records) do
            @value = @session.run_watched_block(block, scope)
          end
        end
      end

      # Whether it has the verdict that the test wants, and there is nothing to vet.
      def beyond_doubt?(wanted)
        @copied.empty? && @session.beyond_doubt?(wanted, Limits::CURRENT.search)
      end

      # It has no verdict yet.
      def check
        log = Watching::Log.new(@source.cast, @session.recording, @copied)
        log.verify_whole
        Matching::Check.new(@source.definition, log, @session.check)
      end
    end
  end
end
