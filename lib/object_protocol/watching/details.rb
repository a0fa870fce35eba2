# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # All that the extension knows of one message. `ending` is `:returning`, `:raising` or `nil`,
    # and `parent` is the id of the message around it.
    class Details
      FIELDS = %i[
        id sender receiver name arguments arguments_kept keywords block_given block ending outcome
        housekeeping thread parent returned_before
      ].freeze

      MOST_SITES = 5

      # Of a message in the extension's log. A block translates its arguments and its outcome.
      def self.of(recording, id)
        fields = recording.details(id)
        if block_given?
          fields[:arguments] = yield fields[:arguments]
          fields[:outcome] = yield fields[:outcome]
        end
        new(fields)
      end

      def initialize(fields)
        @fields = fields
        @trace = @stack = nil
      end

      FIELDS.each { |name| define_method(name) { @fields[name] } }

      # Its call sites, nearest first.
      def trace
        @trace ||= begin
          sites = @fields[:is_traced] || !stack ? @fields[:trace] : sites_on_stack
          sites.map { |path, line| Places::Place.new(path, line) }.uniq
        end
      end

      # A {Stack}, if the message has been given to a block or may be part of a finding.
      def stack
        @stack ||= @fields[:stack] && Stack.new(Project.current.frames_at(@fields[:stack]))
      end

      # Two messages have the same stack if these are equal.
      def stack_ids = @fields[:stack]

      # The {Frame} at which its block was written, if it is the call of an enforced rule.
      def block_frame = Project.current.frames_at([*@fields[:block_place]]).first

      def place = trace.first

      def to_itself? = @fields[:to_itself]

      def to_sent_message(cast) = SentMessage.new(sender:, receiver:, name:, details: self, cast:)

      private

      def sites_on_stack
        users = stack.frames.select { |frame| Project.current.users_file?(frame.rubys_path) }
        return @fields[:trace] if users.empty?

        users.first(MOST_SITES).map { |frame| [frame.rubys_path, frame.line] }
      end
    end
  end
end
