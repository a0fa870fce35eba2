# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # `for_each`, `during_each`, `outside` or `whenever`: a protocol of its own, for some messages.
    class Rule < Group
      # `for_each` has a {Variable::Name}, and the others an expectation for their call.
      # A `whenever` may have a second, for the message that ends it.
      attr_reader :variable, :call, :up_to

      # `subject` is the variable, the call, or for `whenever` both of its expectations.
      def initialize(form, members, count, location, subject)
        @variable = @call = @up_to = nil
        case form
        when :for_each then @variable = subject
        when :whenever then @call, @up_to = subject
        else @call = subject
        end
        super(form, members, count, location)
      end

      def rule? = true
    end
  end
end
