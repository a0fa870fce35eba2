# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Gives each enforced protocol its name in findings.
    class RuleNames
      def initialize
        @untitled = Hash.new { |all, path| all[path] = [] }
      end

      # The name, and the one that a todo file of format 1 would have, if that differs.
      def for(definition)
        from_title = snake_case(definition.title)
        former = from_title.empty? ? file_name(definition) : from_title
        name = definition.rule_name || (from_title.empty? ? numbered(former, definition) : former)
        [name, (former unless former == name)]
      end

      private

      # An invisible character parts two words. Its escape must not become a word of the name.
      def snake_case(title)
        words = Text.one_line(title).gsub(/([[:lower:]\d])([[:upper:]])/, '\1 \2')
        words.downcase.delete("'").scan(/[[:alnum:]]+/).join("_")
      end

      def file_name(definition)
        Paths.last_name(Text.clean(definition.location&.path || "protocol")).delete_suffix(".rb")
      end

      # The first of a file has the file's name, and the next has `_2` after that.
      def numbered(name, definition)
        known = @untitled[definition.location&.path]
        known << definition unless known.include?(definition)
        number = known.index(definition) + 1
        number == 1 ? name : "#{name}_#{number}"
      end
    end
  end
end
