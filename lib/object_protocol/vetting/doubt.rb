# frozen_string_literal: true

class ObjectProtocol
  module Vetting
    # A reason why a test may have passed by accident, with the fix, and the line that it is about.
    Doubt = Struct.new(:text, :location)
  end
end
