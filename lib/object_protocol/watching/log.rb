# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # The messages of one execution. They stay in the extension until they are asked for.
    class Log
      EVERY_MESSAGE = { breadth: :all }.freeze
      # For a check afterwards, which may ask about anything.
      RECORDING = { selection: EVERY_MESSAGE, shown: EVERY_MESSAGE, traced: EVERY_MESSAGE,
                    nests: true }.freeze

      NO_NAMES = [].freeze

      # The doubles of a participant are wrapped as the instances of their own class.
      def self.with_doubles(parts)
        doubles = parts.select { |part| part[:doubles] }.map do |part|
          { kind: :instances, subject: part[:doubles], selection: part[:selection] }
        end
        parts + doubles
      end

      attr_reader :cast, :native

      # The participants that are saved records, of which the block had other copies.
      attr_accessor :copied_names

      # The names of the participants whose libraries' methods were not watched.
      attr_reader :narrowed_names

      # The options are those of `Recording::parse` in the extension.
      def initialize(cast, options = RECORDING)
        @cast = cast
        @copied_names = NO_NAMES
        @limit = Limits::CURRENT.messages
        copied_bytes = Limits::CURRENT.copied_bytes
        @options = { parts: cast.bindings, messages: @limit, copied_bytes: }.update(options)
        @narrowed_names = options.fetch(:narrowed_names, NO_NAMES)
        @options[:recording] = @native = Native::Recording.new(@options)
      end

      # Runs the block and returns its value. A native check is told of each message as it is sent.
      # The code in `named_in` may call the participants of `scope` by name.
      def watch(block, check = nil, named_in = block, scope = cast)
        parts = @options[:parts]
        options = @options.merge(check:, scope: scope.scope_for(named_in))
        options[:parts] = Log.with_doubles(parts) if parts.any? { |part| part[:doubles] }
        result = if cast.by_name?
                   run_following(options, block)
                 else
                   Native.run_watched_block(options, block)
                 end
        verify_whole
        result
      end

      # Begins a watch that is not tied to a block, and that wraps only these parts.
      def open(check, parts)
        @watch = @options.merge(check:, parts:)
        Native.open_watch(@watch)
      end

      def close
        Native.close_watch(@watch) if @watch
      end

      def verify_whole
        return unless native.overflowed?

        Mistake.raise(LimitError, "the block sent more than #{@limit} messages. " \
                                  "Watch less of it, or raise ObjectProtocol.limits.messages.")
      end

      # Of the messages that pass the tests, which `select` in the extension lists.
      def ids(**tests) = native.ids(tests)

      def details(id)
        fields = native.details(id)
        fields[:arguments] = revive(fields[:arguments])
        fields[:outcome] = revive(fields[:outcome])
        Details.new(fields)
      end

      # The value, with each object that the log let go of back in its place if it is still alive.
      def revive(value)
        return value unless @options[:enforced]

        Native.quietly do
          Matchers.map(value) { |part, _| Faded === part ? part.remains.fetch(0, part) : part }
        end
      end

      def sent_message(details) = SentMessage.allocate.__send__(:recorded, details, cast)

      private

      def run_following(options, block)
        named = options[:parts].select { |part| part[:constant] }.map do |part|
          { selection: options[:selection] }.merge(part)
        end
        named.each { |part| part[:constant].follow(part) }
        Native.run_watched_block(options, block)
      ensure
        named&.each { |part| part[:constant].release(part) }
      end
    end
  end
end
