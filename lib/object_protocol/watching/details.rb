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

      def initialize(fields)
        @fields = fields
        @trace = nil
      end

      FIELDS.each { |name| define_method(name) { @fields[name] } }

      # Its call sites, nearest first.
      def trace
        @trace ||= @fields[:trace].map { |path, line| Places::Place.new(path, line) }.uniq
      end

      def place = trace.first

      def to_itself? = @fields[:to_itself]
    end
  end
end
