# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Knows how one kind of database writes values, names and comments.
    class SqlDialect
      NUMBER = /\b0x\h+\b|\b0b[01]+\b|(?:(?<![\w)]\s|[\w)])-)?\b\d+(?:\.\d+)?(?:e[-+]?\d+)?\b/i
      UNQUOTED_VALUE = /\$\d+|\b(?:true|false)\b|#{NUMBER}/i

      QUOTED_NAME = /"[^"]*"|`[^`]*`/
      BACKTICKED_NAME = /`[^`]*`/

      COMMENT = %r{/\*.*?\*/|--[^\n]*}m
      MYSQL_COMMENT = %r{/\*.*?\*/|(?:--(?!\S)|\#)[^\n]*}m
      POSTGRESQL_COMMENT = %r{(?<nested>/\*(?>\g<nested>|(?!\*/).)*+\*/)|#{COMMENT}}m

      STRING = /(?:\b[xe])?'(?:[^']++|'')*+'/i
      STRING_WITH_BACKSLASHES = /'(?:[^'\\]++|''|\\.)*+'/m
      MYSQL_STRING = /(?:\b[xX])?#{STRING_WITH_BACKSLASHES}|"(?:[^"\\]++|""|\\.)*+"/m
      MYSQL_STRING_WITHOUT_BACKSLASHES = /#{STRING}|"(?:[^"]++|"")*+"/
      DOLLAR_QUOTED = /(?<![[:word:]$])(?<tag>\$(?!\d)[[:word:]]*\$).*?\k<tag>/m
      POSTGRESQL_STRING = /\b[eE]#{STRING_WITH_BACKSLASHES}|#{STRING}|#{DOLLAR_QUOTED}/

      @by_class = {}.compare_by_identity

      class << self
        # An adapter's class says which database it is for, so the connection is sent no message.
        def of(connection)
          @by_class[Reflection.class_of(connection)] ||= named(Ancestry.names_of(connection).join)
        end

        # `adapter` is the name of an adapter or of its class.
        def named(adapter)
          case adapter
          when /mysql|trilogy/i then MYSQL
          when /postg|cockroach|redshift/i then POSTGRESQL
          else STANDARD
          end
        end
      end

      # A server's settings may change how it reads a string, so `strings` has a pattern for each
      # way, the usual one first.
      def initialize(name:, comment:, strings:)
        # A name in quotes is matched only so that nothing inside it is taken for a value.
        @tokens = strings.map do |string|
          /(?<name>#{name})|(?<comment>#{comment})|#{string}|#{UNQUOTED_VALUE}/
        end
      end

      # The statement with `?` for each value, and a space for each comment.
      def without_values(sql)
        usual, other = @tokens
        text = replace(usual, sql)
        has_unclosed_string = other && text.gsub(BACKTICKED_NAME, "").match?(/['"]/)
        has_unclosed_string ? replace(other, sql) : text
      end

      STANDARD = new(name: QUOTED_NAME, comment: COMMENT, strings: [STRING])
      POSTGRESQL = new(name: QUOTED_NAME, comment: POSTGRESQL_COMMENT, strings: [POSTGRESQL_STRING])
      MYSQL = new(name: BACKTICKED_NAME, comment: MYSQL_COMMENT,
                  strings: [MYSQL_STRING, MYSQL_STRING_WITHOUT_BACKSLASHES])

      private

      def replace(tokens, sql)
        sql.gsub(tokens) do
          token = Regexp.last_match
          token[:name] || (token[:comment] ? " " : "?")
        end
      end
    end
  end
end
