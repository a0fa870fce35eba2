# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Says which queries of one fiber count towards a repeat.
    class Queries
      KEY = :object_protocol_queries
      CONTROLLER_TEST = "/action_controller/test_case.rb"

      # The stack is read in pieces, since the answer is mostly near its top.
      FRAMES_AT_ONCE = 32

      def self.current = Thread.current[KEY] ||= new

      def initialize
        @uncached = @latest_id = @latest = nil
      end

      # A controller test may lack the query cache that every real request has. A query that the
      # cache would answer then counts twice at most, so it is a repeat only beside other values.
      def begin_work(sent)
        @uncached = nil if sent.name == :dispatch
        is_controller_test = caller_locations.any? { _1.path&.end_with?(CONTROLLER_TEST) }
        @uncached = is_controller_test ? @uncached || Hash.new(0) : nil
        true
      end

      # The lines that sent it and its shape, or `nil`. Several lines of a rule ask of one message.
      def caller_and_shape(sent)
        payload = sent.arguments.last
        unless @latest_id == payload.__id__
          @latest = read(payload, sent)
          @latest_id = payload.__id__
        end
        @latest
      end

      private

      def read(payload, sent)
        shape = Sql.read(payload)
        unless shape
          @uncached&.clear if Sql.write(payload)
          return
        end

        lines = sent.locations
        key = lines.join(" ")
        [key, shape] unless cached_in_production?(key, payload) || batch?(lines.first)
      end

      def cached_in_production?(key, payload)
        return false if @uncached.nil? || payload[:sql].match?(/\bFOR UPDATE\b/i)

        values = payload[:type_casted_binds]
        (@uncached[[key, payload[:sql], values].hash] += 1) > 2
      end

      # A query in the block of `find_each` has the user's line nearer than `in_batches`.
      def batch?(line)
        (1..).step(FRAMES_AT_ONCE) do |start|
          frames = caller_locations(start, FRAMES_AT_ONCE)
          return false unless frames

          frames.each do |frame|
            return true if frame.base_label == "in_batches"
            return false if frame.lineno == line&.lineno && frame.path == line.path
          end
        end
      end
    end
  end
end
