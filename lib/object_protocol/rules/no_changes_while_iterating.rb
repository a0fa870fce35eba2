# frozen_string_literal: true

# An array's iteration goes by position. If an element is removed or inserted meanwhile, the rest
# move, and the loop skips one or meets one twice.
#
# It leaves alone appending, replacing an element, removing the last, and a loop that is left early.
# It does not know how far the loop has come, so it also reports a change further on. It is off by
# default, since it watches every array, and can make a suite several times as slow.
#
#   # bad
#   parts.each { |part| parts.delete(part) if part.empty? }
#
#   # good
#   parts.reject!(&:empty?)
ObjectProtocol.rule(
  :no_changes_while_iterating,
  title: "No changes while iterating",
  finds: "A change that makes a loop over an array skip or repeat an element",
  advice: "Iterate over a copy, or use reject! or select!. The elements move, " \
          "so the loop skips one or meets one twice.",
  default: false, concerns: :data
) do
  array = any_instance_of(Array)
  iterating = %i[each each_index map collect select filter reject]
  # These return `nil` if they have changed nothing.
  telling = %i[delete delete_at slice! reject! select! filter! compact! uniq!]
  silent = %i[shift unshift prepend insert delete_if keep_if]
  same = BasicObject.instance_method(:equal?)

  reaches_the_end = lambda do |position, length, size|
    next position.end.nil? || position.end == -1 if Range === position
    next false unless Integer === position && Integer === length

    (position.negative? ? position + size : position) + length >= size
  end

  moves_elements = lambda do |sent|
    size = sent.receiver.size
    position, length = sent.arguments
    case sent.name
    when :unshift, :prepend then sent.arguments.size.positive?
    when :insert then sent.arguments.size > 1 && ![-1, size].include?(position)
    when :delete then size > 1 && !same.bind_call(sent.receiver.last, position)
    when :delete_at, :slice! then !reaches_the_end.call(position, length || 1, size)
    else size > 1
    end
  end

  naming = lambda do |sent|
    position = sent.arguments.grep(Integer).first
    { summary: "sent :#{sent.name} to array#{" (#{position})" if position}" }
  end

  whole_loop = anyone.sends(*iterating).to(the(array)).with_block.returning(anything)
  during_each(whole_loop, 0..) do
    anyone.never_sends(*telling).to(the(array)).returning(->(result) { !(nil === result) })
      .when(&moves_elements).described_as(&naming)
    anyone.never_sends(*silent).to(the(array)).when(&moves_elements).described_as(&naming)
  end
end
