# frozen_string_literal: true

class ObjectProtocol
  # Guesses what a misspelt name was meant to be.
  module Spelling
    # The known name that is nearest, if one is near.
    def self.nearest(name, known)
      text = Text.clean(name)
      (known - [name]).map { |other| [Native.slips_between(Text.clean(other), text), other] }
        .select(&:first).min&.last
    end
  end
end
