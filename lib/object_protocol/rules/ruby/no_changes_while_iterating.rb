# frozen_string_literal: true

class ObjectProtocol
  module Ruby
    # An array's iteration goes by position. If an element is removed or inserted meanwhile, the
    # rest move, and the loop skips one or meets one twice.
    #
    # It leaves alone appending, replacing an element, removing the last, and a loop that is left
    # early. It does not know how far the loop has come, so it also reports a change further on.
    # It is off by default, since it watches every array.
    #
    #   # bad
    #   parts.each { |part| parts.delete(part) if part.empty? }
    #
    #   # good
    #   parts.reject!(&:empty?)
    module NoChangesWhileIterating
      RULE = {
        name: "no_changes_while_iterating", title: "No changes while iterating",
        advice: "Iterate over a copy, or use reject! or select!. The elements move, so the loop " \
                "skips one or meets one twice."
      }.freeze
      FINDS = "A change that makes a loop over an array skip or repeat an element"
      DEFAULT = false
      NEEDS = nil

      ITERATING = %i[each each_index map collect select filter reject].freeze
      # These return `nil` if they have changed nothing.
      TELLING = %i[delete delete_at slice! reject! select! filter! compact! uniq!].freeze
      SILENT = %i[shift unshift prepend insert delete_if keep_if].freeze

      def self.protocol
        ObjectProtocol.new(:array, **RULE) do
          whole_loop = anyone.sends(*ITERATING).to(the(array)).with_block.returning(anything)

          during_each(whole_loop, 0..) do
            anyone.never_sends(*TELLING).to(the(array)).returning(->(result) { !(nil === result) })
              .when { |sent| moves_elements?(sent) }
            anyone.never_sends(*SILENT).to(the(array)).when { |sent| moves_elements?(sent) }
          end
        end
      end

      def self.participants = { array: ObjectProtocol.any_instance_of(Array) }

      class << self
        def moves_elements?(sent)
          size = sent.receiver.size
          position, length = sent.arguments
          case sent.name
          when :unshift, :prepend then sent.arguments.size.positive?
          when :insert then sent.arguments.size > 1 && ![-1, size].include?(position)
          when :delete then size > 1 && !same?(sent.receiver.last, position)
          when :delete_at, :slice! then !reaches_the_end?(position, length || 1, size)
          else size > 1
          end
        end

        private

        def same?(one, other) = BasicObject.instance_method(:equal?).bind_call(one, other)

        def reaches_the_end?(position, length, size)
          return position.end.nil? || position.end == -1 if Range === position
          return false unless Integer === position && Integer === length

          (position.negative? ? position + size : position) + length >= size
        end
      end
    end
  end
end
