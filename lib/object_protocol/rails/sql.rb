# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Reads the statements that ActiveRecord announces as "sql.active_record".
    module Sql
      EVENT = "sql.active_record"
      ANNOUNCER = "ActiveSupport::Notifications::Instrumenter"

      # A name in quotes is matched only so that nothing inside it is taken for a value.
      TOKEN = %r{
        (?<name>"[^"]*"|`[^`]*`) | (?<comment>/\*.*?\*/|--[^\n]*) |
        (?:\b[xe])?'(?:[^']|'')*' | \$\d+ | \b(?:true|false)\b |
        (?:(?<![\w)]\s|[\w)])-)?\b\d+(?:\.\d+)?(?:e[-+]?\d+)?\b
      }mix
      LIST = /\bIN \((?:\?, ?)*\?\)/i
      READ = /\A\(* ?(?:SELECT|WITH)\b.*\bFROM\b/i
      WRITE = /(?:\A|\AWITH\b.*[()] ?)(?:INSERT|UPDATE|DELETE|REPLACE|MERGE)\b/i
      MOST_SHAPES = 2_000

      @shapes = {}

      class << self
        # The shape of a query that reads a table, or `nil`.
        def read(payload)
          shape = shape_in(payload)
          shape if READ.match?(shape) && !WRITE.match?(shape)
        end

        # The shape of an insert, an update or a delete, or `nil`.
        def write(payload)
          shape = shape_in(payload)
          shape if WRITE.match?(shape)
        end

        private

        def shape_in(payload)
          return if payload[:cached] || payload[:name] == "SCHEMA" || !(String === payload[:sql])

          @shapes.clear if @shapes.size > MOST_SHAPES
          @shapes[payload[:sql]] ||= shape_of(payload[:sql])
        end

        # The statement with `?` for each value and for each list of values.
        def shape_of(sql)
          text = sql.encode(Encoding::UTF_8, invalid: :replace, undef: :replace).scrub
          text = text.gsub(TOKEN) do
            token = Regexp.last_match
            token[:name] || (token[:comment] ? " " : "?")
          end
          text.gsub(/\s+/, " ").gsub(LIST, "= ?").gsub(/\bNOT = /i, "!= ").strip.freeze
        end
      end
    end
  end
end
