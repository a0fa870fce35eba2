# frozen_string_literal: true

class ObjectProtocol
  module Checking
    # Runs an {Execution}'s block, and keeps its log. The execution keeps this to itself, so that it
    # has no public method for the gem's own use.
    class Recorder
      def self.of(execution)
        return Reflection.variable_of(execution, :@recorder) if Execution === execution

        Mistake.wrong_type(execution,
                           "an execution. Get one from ObjectProtocol.record, or pass a block.")
      end

      # The block's value.
      attr_reader :result

      def initialize(block)
        @block = block
        @log = @result = nil
        @messages = {}
      end

      def run? = !@log.nil?

      def log
        @log or Mistake.raise(BindingError,
                              "this execution has not run. Call it with a protocol first.")
      end

      # The block may call the participants of `named` by their names.
      def run(cast, named = cast)
        @messages = {}
        session = Watching::Sessions.of_messages(cast)
        @log = Watching::Log.new(cast, session.recording)
        copied = Vetting::RecordCopies.positions_of(records_in(cast)) do
          @result = session.run_watched_block(@block, named.scope_for(@block))
        end
        @log = Watching::Log.new(cast, session.recording, copied)
        @log.verify_whole
        @result
      end

      # Those that pass the tests of {Watching::Log#ids}.
      def messages(**tests)
        return [] unless @log

        @messages[tests] ||= @log.ids(**tests).map do |id|
          @log.details(id).to_sent_message(@log.cast)
        end
      end

      private

      def records_in(cast)
        cast.parts.each_with_index.filter_map do |part, position|
          [position, part.subject, []] if part.single? && Reflection.record?(part.subject)
        end
      end
    end
  end
end
