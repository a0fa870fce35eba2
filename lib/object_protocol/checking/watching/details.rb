# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # All that the extension knows of one message.
    class Details
      # Of a message in the extension's log. A block translates its arguments and its outcome.
      def self.of(recording, id)
        message = recording.details(id)
        return new(message) unless block_given?

        new(message, yield(message.arguments), yield(message.outcome))
      end

      attr_reader :native, :arguments, :outcome

      def initialize(native, arguments = native.arguments, outcome = native.outcome)
        @native = native
        @arguments = arguments
        @outcome = outcome
        @trace = @stack = nil
      end

      def id = @native.id

      def sender = @native.sender

      def receiver = @native.receiver

      def name = @native.name

      def arguments_kept = @native.arguments_kept

      def keywords = @native.keywords

      def block_given = @native.block_given

      def block = @native.block

      # `:returning`, `:raising` or `nil`.
      def ending = @native.ending

      def housekeeping = @native.housekeeping

      def thread = @native.thread

      # The id of the message around it.
      def parent = @native.parent

      def returned_before = @native.returned_before

      def to_itself? = @native.to_itself?

      # Its call sites, nearest first.
      def trace = @trace ||= @native.trace.map { |path, line| Places::Place.new(path, line) }.uniq

      def place = trace.first

      # A {Stack}, if the message has been given to a block or may be part of a finding.
      def stack
        return @stack if @stack

        native_stack = @native.stack($PROGRAM_NAME)
        @stack = native_stack && Stack.new(native_stack)
      end

      # Two messages have the same stack if these are equal.
      def stack_ids = @native.stack_ids

      # The frames that a finding is known by: its `place`, `via`, `through` and `calls`, and its
      # `origin`.
      #
      # `libraries` are those of the participants. `call` has the details of the innermost call
      # that a clause has around the message. If a description says within which frame the message
      # counts, `depth` is how many frames that has from the bottom. The nearest frames can be
      # `skipped`.
      def blame(libraries, call: nil, depth: nil, skipped: 0)
        Native::Blame.new(@native, libraries, call&.native, depth, skipped)
      end

      def to_sent_message(cast, klass = SentMessage)
        klass.new(sender:, receiver:, name:, details: self, cast:)
      end
    end
  end
end
