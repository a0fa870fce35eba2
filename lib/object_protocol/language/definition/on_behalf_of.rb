# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # A sender: the participant, or anyone while a message to it is running on the same thread.
    class OnBehalfOf
      include Sender

      # A stand-in, or a participant's variable.
      attr_reader :party

      def initialize(builder, party)
        @builder = builder
        @party = party
      end

      def name = party.name

      def to_source(code) = "on_behalf_of(#{party.to_source(code)})"
    end
  end
end
