# frozen_string_literal: true

class ObjectProtocol
  module Reporting
    # The text of a failure: the two listings, then why. It stays under 100 lines and 10 KB.
    class Report
      EXPLANATION_LINES = 32
      EXPLANATION_BYTES = 4_400

      def initialize(check, colour: false)
        @check = check
        @palette = Palette.for(colour)
        @diagnosis = check.diagnosis
      end

      # For a check that passed, this is the failure of `not_to`.
      def to_s
        Quiet.run do
          why = explanation
          listing = Listing.new(@check, @diagnosis, @palette,
                                why.empty? ? Printing::Bracketed : Printing::Lines)
          heading = "#{"not " if @check.satisfied?}to be satisfied by"
          ["expected", *indent(listing.expectations), heading, *indent(listing.messages),
           *why].join("\n")
        end
      end

      # For a protocol that the reader has not written: what happened, without the listings.
      def brief = Quiet.run { Explanation.new(@check, @diagnosis, @palette).events.join("\n") }

      private

      def indent(lines) = lines.map { |line| "  #{line}" }

      def explanation
        lines = Explanation.new(@check, @diagnosis, @palette).lines.first(EXPLANATION_LINES)
        room = EXPLANATION_BYTES
        lines.empty? ? [] : ["", *lines.take_while { |line| (room -= line.bytesize + 1).positive? }]
      end
    end
  end
end
