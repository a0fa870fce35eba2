# frozen_string_literal: true

class ObjectProtocol
  module Command
    # One class for each format. Each is made with the results and whether to colour, and has
    # `to_s`. A format and its libraries load only when it is used.
    module Formats
      NAMES = %w[text json sarif github html].freeze

      def self.named(name)
        return Findings::TextReport if name == "text"

        require_relative "formats/#{name}"
        const_get(name.capitalize, false)
      end
    end
  end
end
