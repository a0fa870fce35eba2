# frozen_string_literal: true

class ObjectProtocol
  # Guesses what a misspelt name was meant to be.
  module Spelling
    class << self
      # The known name that is nearest, if one is near.
      def nearest(name, known)
        slips = slips_to(name, known - [name])
        slips.keys.min_by { |other| [slips[other], other] }
      end

      # The known names that could be taken for this one.
      def near(name, known) = slips_to(name, known).keys

      private

      # How many slips of the hand each near name is away.
      def slips_to(name, known)
        text = valid_text(name)
        known.each_with_object({}) do |other, slips|
          count = Native.slips_between(valid_text(other), text)
          slips[other] = count if count
        end
      end

      # A class may have hundreds of names, and cleaning one costs more than comparing it.
      def valid_text(name)
        text = name.to_s
        text.ascii_only? ? text : Text.clean(text)
      end
    end
  end
end
