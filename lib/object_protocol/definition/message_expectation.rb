# frozen_string_literal: true

require_relative "constraints"

class ObjectProtocol
  class Definition
    # `a.sends(:m).to(b)`, or one of its two negative forms.
    class MessageExpectation
      include Constraints

      # `form` is `:sends`, `:doesnt_send` or `:never_sends`. `message` is `nil` for `any_message`.
      attr_reader :form, :sender, :message, :receiver, :location

      # The group that `during` filled.
      attr_reader :body

      def initialize(builder, form, sender, message, location)
        @builder = builder
        @form = form
        @sender = sender
        @location = location
        @receiver = @body = nil
        @message = name_from(message)
        clear_constraints
      end

      # Names the receiver.
      def to(stand_in, &block)
        amend(:to, receiver, block)
        unless StandIn === stand_in && @builder.stand_ins[stand_in.name].equal?(stand_in)
          mistake(".to needs one of this protocol's participants (#{@builder.names.join(", ")}), " \
                  "not #{Mistake.show(stand_in)}. If a local variable hides the name, " \
                  "take the stand-ins as block parameters: do |#{@builder.names.join(", ")}|.")
        end
        @receiver = stand_in
        self
      end

      # The block's expectations are met, in order, on the same thread, before this message returns.
      def during(&block)
        Mistake.no_block("during") unless block
        amend(:during, body, nil)
        mistake("#{form} cannot have a during block, since its message never comes. Use sends.") if form != :sends
        @body = @builder.fill(Group.new(:in_order), block)
        self
      end

      def negative? = form != :sends || count&.max&.zero? || false

      def upper_bound? = negative? || (!count&.max.nil? && count.min.zero?)

      def to_rspec_matcher_failure_message_lines = Reporting::Lines.listing(self)

      def inspect = "#<#{Native.quietly { Reporting::Lines.new(nil, 120).expectation(self) }}>"

      # Freezes the expectation, and returns it as the extension reads it.
      def compile(messages)
        mistake("this #{form} has no receiver. Add .to(participant).") unless receiver
        messages << freeze
        pattern = [sender.name, receiver.name, message, *compiled_constraints]
        [form, pattern, count&.to_a, body&.compile(messages)&.at(1)]
      end

      private

      # `have_message` may leave the receiver open, which `to` does not allow.
      attr_writer :receiver

      def name_from(message)
        return message.to_sym if Symbol === message || String === message
        return if StandIn::ANY_MESSAGE.equal?(message)

        mistake("#{Mistake.show(message)} cannot name a message. Use a Symbol, or any_message.")
      end

      def amend(part, earlier, block)
        @builder.ensure_open
        refuse_block if block
        mistake("this expectation already has its .#{part}. Keep one, or write a second expectation.") if earlier
      end

      def refuse_block
        mistake("this block would be ignored. Write .during { } for what happens inside the call, " \
                ".with_block to expect a block, or .with(->(value) { }) to test an argument.")
      end

      def mistake(text) = Mistake.raise(DefinitionError, text, frozen? ? nil : location)
    end
  end
end
