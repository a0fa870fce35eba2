# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Reads the statements that ActiveRecord announces as "sql.active_record".
    module Sql
      EVENT = "sql.active_record"
      ANNOUNCER = "ActiveSupport::Notifications::Instrumenter"
      # From Rails 8.2 on, a database with `sql_notifications: false` announces to this instead.
      MUTED_ANNOUNCER = "ActiveSupport::Notifications::NullInstrumenter"

      LIST = /\bIN \((?:\?, ?)*\?\)/i
      READ = /\A\(* ?(?:SELECT|WITH)\b.*\bFROM\b/i
      WRITE = /\A(?:INSERT|UPDATE|DELETE|REPLACE|MERGE)\b/i
      # The first of the queries that a `WITH` names, or after a comma the next.
      NAMED_QUERY = /
        \A(?:WITH\b|,) [^()]*? (?<parentheses>\((?:[^()]++|\g<parentheses>)*+\))? \s?
        \bAS \s? (?:NOT\s)? (?:MATERIALIZED\s?)?
        \( \s? (?<body>(?:[^()]++|\g<parentheses>)*+) \) \s?
        (?:SEARCH\s.*?\sSET\s[^\s,]+\s?)? (?:CYCLE\s.*?\sUSING\s[^\s,]+\s?)?
      /ix
      TABLE = /\b(?:FROM|INTO|UPDATE) (?:["`]?\w+["`]?\.)?["`]?(\w+)/i
      COMPARED_COLUMN = /(\w+)["`]? = \?/
      MOST_SHAPES = 2_000

      # `kind` is `:read`, `:write` or `nil`.
      Statement = Struct.new(:shape, :kind)

      @statements = {}.compare_by_identity
      @tables = Cache.new(MOST_SHAPES)

      class << self
        # The shape of a query that reads a table, or `nil`.
        def read(payload) = shape_in(payload, :read)

        # The shape of an insert, an update or a delete, or `nil`.
        def write(payload) = shape_in(payload, :write)

        # The first table that a shape names, or `nil`.
        def table(shape) = @tables[shape] ||= shape[TABLE, 1]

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

          dialect = payload[:dialect] || SqlDialect.of(payload[:connection])
          known = @statements[dialect] ||= Cache.new(MOST_SHAPES)
          statement = known[payload[:sql]] ||= statement_of(payload[:sql], dialect)
          statement.shape if statement.kind == kind
        end

        def statement_of(sql, dialect)
          shape = shape_of(sql, dialect)
          return Statement.new(shape, :write) if write?(shape.gsub(SqlDialect::QUOTED_NAME, '""'))

          Statement.new(shape, (:read if READ.match?(shape)))
        end

        # Only the first word of a statement says what it does. Elsewhere `replace` or `update` may
        # be a function or a column.
        def write?(text)
          named = NAMED_QUERY.match(text)
          return WRITE.match?(text) unless named

          write?(named[:body]) || write?(named.post_match)
        end

        # The statement with `?` for each value and for each list of values.
        def shape_of(sql, dialect)
          text = sql.encode(Encoding::UTF_8, invalid: :replace, undef: :replace).scrub
          text = dialect.without_values(text)
          text.gsub(/\s+/, " ").gsub(LIST, "= ?").gsub(/\bNOT = /i, "!= ").strip.freeze
        end
      end
    end
  end
end
