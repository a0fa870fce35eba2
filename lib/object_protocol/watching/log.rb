# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # All that the extension knows of one message. `ending` is `:returning`, `:raising` or `nil`.
    # `trace` has its call sites, nearest first, and `parent` is the id of the message around it.
    Details = Struct.new(
      :id, :sender, :receiver, :name, :arguments, :arguments_kept, :keywords, :block_given, :block, :ending, :outcome,
      :housekeeping, :thread, :parent, :returned_before, :trace, keyword_init: true
    ) do
      def self.from(fields)
        new(**fields, trace: fields[:trace].map { |site| Places::Place.new(site[:path], site[:line]) }.uniq)
      end

      def place = trace.first

      def to_itself? = Reflection.same?(sender, receiver)
    end

    # The messages of one execution. They stay in the extension until they are asked for.
    class Log
      EVERY_MESSAGE = { breadth: :all }.freeze
      # For a check afterwards, which may ask about anything.
      RECORDING = { selection: EVERY_MESSAGE, shown: EVERY_MESSAGE, traced: EVERY_MESSAGE }.freeze

      attr_reader :cast, :native

      # The participants that are saved records, of which the block had other copies.
      attr_accessor :copied_names

      # The options are those of `Recording::parse` in the extension.
      def initialize(cast, options = RECORDING)
        @cast = cast
        @copied_names = []
        @limit = Limits::CURRENT.messages
        @options = { parts: cast.parts, messages: @limit, copied_bytes: Limits::CURRENT.copied_bytes }.update(options)
        @options[:recording] = @native = Native::Recording.new(@options)
      end

      # Runs the block and returns its value. A native check is told of each message as it is sent.
      # The code in `named_in` may call the participants of `scope` by name.
      def watch(block, check = nil, named_in = block, scope = cast)
        result = Native.run_watched_block(@options.merge(check:, scope: scope.scope_for(named_in)), block)
        verify_whole
        result
      end

      # Begins a watch that is not tied to a block, and returns its id for `Native.close_watch`.
      def open(check = nil) = Native.open_watch(@options.merge(check:))

      def verify_whole
        return unless native.overflowed?

        Mistake.raise(LimitError, "the block sent more than #{@limit} messages. " \
                                  "Watch less of it, or raise ObjectProtocol.limits.messages.")
      end

      # Of the messages that pass the tests, which `select` in the extension lists.
      def ids(**tests) = native.ids(tests)

      def details(id) = Details.from(native.details(id))

      def sent_message(details) = SentMessage.allocate.__send__(:recorded, details, cast)
    end
  end
end
