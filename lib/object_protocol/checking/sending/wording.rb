# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Says in words what a call must be, as in: send :<< to device with ("saved") once.
    class Wording
      WIDTH = 200

      def initialize(script)
        @script = script
        @code = Printing::Code.new(WIDTH)
      end

      def of(call)
        words = ["send #{@code.call(call.name)} to #{@script.name_of(call.receiver)}"]
        words << "from #{@script.name_of(call.senders.first)}" unless call.senders.empty?
        words << arguments(call.argument_list) if call.argument_list
        words << (call.block ? "with a block" : "without a block") unless call.block.nil?
        words << outcome(call.outcome) if call.outcome
        words << "when its condition holds" if call.condition
        words << call.required_count.to_words unless @script.negated?
        words << "and in no other way" if call.exclusive
        words.join(" ")
      end

      private

      def arguments(list)
        return "with no arguments" if list.patterns.empty? && !list.rest

        "with (#{@code.arguments(list.values, list.keywords?)})"
      end

      def outcome(outcome) = "#{outcome.ending} #{@code.arguments(outcome.values, false)}"
    end
  end
end
