# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # What a `described_as` block says of one message. It holds only text, and so keeps nothing
    # alive. `within` is given as a position on the message's stack, and kept as that frame's
    # distance from the bottom, which holds for other messages of the same call too.
    Description = Struct.new(:subject, :value, :summary, :note, :advice, :within,
                             keyword_init: true)

    # Makes one from what a block has returned.
    def Description.from(given, stack_size, location)
      unless Hash === given && (given.keys - members).empty?
        Mistake.raise(DefinitionError,
                      "the block of described_as must return a Hash with some of the keys " \
                      "#{members.join(", ")}, not #{Mistake.show(given)}.", location)
      end
      texts = given.except(:within).compact.transform_values { |text| Text.clip(text.to_s, 400) }
      new(**texts, within: (stack_size - given[:within] if Integer === given[:within]))
    end
  end
end
