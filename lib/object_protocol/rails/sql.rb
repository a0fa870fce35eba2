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
      TABLE = /\b(?:FROM|INTO|UPDATE) (?:["`]?\w+["`]?\.)?["`]?(\w+)/i
      COMPARED_COLUMN = /(\w+)["`]? = \?/
      MOST_SHAPES = 2_000

      # `kind` is `:read`, `:write` or `nil`.
      Statement = Struct.new(:shape, :kind)

      @statements = {}
      @tables = {}

      class << self
        # The shape of a query that reads a table, or `nil`.
        def read(payload) = shape_in(payload, :read)

        # The shape of an insert, an update or a delete, or `nil`.
        def write(payload) = shape_in(payload, :write)

        # The first table that a shape names, or `nil`.
        def table(shape)
          @tables.clear if @tables.size > MOST_SHAPES
          @tables[shape] ||= shape[TABLE, 1]
        end

        # The column by which it looks rows up, or `nil` if it compares none or several with values.
        def compared_column(shape, except: nil)
          columns = shape.partition(/\bWHERE\b/i).last.scan(COMPARED_COLUMN).flatten.uniq
          columns.delete(except)
          columns.delete("type") if columns.size > 1
          columns.first if columns.size == 1
        end

        private

        def shape_in(payload, kind)
          return if payload[:cached] || payload[:name] == "SCHEMA" || !(String === payload[:sql])

          @statements.clear if @statements.size > MOST_SHAPES
          statement = @statements[payload[:sql]] ||= statement_of(payload[:sql])
          statement.shape if statement.kind == kind
        end

        def statement_of(sql)
          shape = shape_of(sql)
          return Statement.new(shape, :write) if WRITE.match?(shape)

          Statement.new(shape, (:read if READ.match?(shape)))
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
