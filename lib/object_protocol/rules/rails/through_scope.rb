# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # The scope of a `through` association. Read for one record, it is part of one query that joins
    # all the tables. A preload may give it to a query of the last table alone.
    #
    # Calling the scope would run the application's code, so this reads the query that it has made.
    class ThroughScope
      OF_THE_MIDDLE = "has a scope that uses the table in the middle, for which a preload may " \
                      "raise unless that part moves to the association in the middle"
      JOINED_ORDER = "has a scope that joins and orders, and a preload may lose that order"

      QUALIFIED_COLUMN = /(\w+)["`]?\.["`]?(\w+)/
      BARE_WORD = /(?<![\w."`])["`]?(\w+)\b(?!["`]?[.(])/

      # `shape` is that of the query for one record.
      def initialize(reflection, shape)
        @reflection = reflection
        @tables, _, rest = shape.partition(/\bWHERE\b/i)
        @conditions, _, @order = rest.partition(/\bORDER BY\b/i)
      end

      # Why it cannot be preloaded, or `nil`.
      def obstacle
        return unless @reflection.through_reflection? && @reflection.scope
        return OF_THE_MIDDLE if narrows_the_middle? || middle_columns_in(@order).any?

        JOINED_ORDER if !@order.empty? && @tables.scan(/\bJOIN\b/i).size > middle.size
      end

      private

      def middle = @reflection.chain.drop(1).map(&:klass)

      # One condition is the record's own key, and Rails adds those on types.
      def narrows_the_middle? = middle_columns_in(@conditions).grep_v(/(?:\A|_)type\z/).size > 1

      def middle_columns_in(sql)
        tables = middle.map(&:table_name) - [@reflection.klass.table_name]
        qualified = sql.scan(QUALIFIED_COLUMN).select { |table, _| tables.include?(table) }
        only_theirs = middle.flat_map(&:column_names) - @reflection.klass.column_names
        qualified.map(&:last) + (sql.scan(BARE_WORD).flatten & only_theirs)
      end
    end
  end
end
