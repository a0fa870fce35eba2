# frozen_string_literal: true

class ObjectProtocol
  module Vetting
    # A reason why a test may have passed by accident, with the fix, and the line that it is about.
    Doubt = Struct.new(:text, :location) do
      def self.of_absent(name, location)
        new("a participant is bound to the name #{name}, under which nothing was defined that " \
            "could be watched. Check its spelling, or add optional: true.", location)
      end
    end
  end
end
