# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # `for_each`, `during_each`, `outside` or `whenever`: a protocol of its own, for some messages.
    class Rule < Group
      # `for_each` has a {Variable::Name}, and the others an expectation for their call.
      attr_reader :variable, :call

      # A `whenever` may end with a message, or when the object of a {Variable} is dropped.
      attr_reader :up_to, :before_dropping

      # `subject` is the variable, the call, or for `whenever` the call and its two endings.
      def initialize(form, members, count, location, subject)
        @variable = @call = @up_to = @before_dropping = nil
        case form
        when :for_each then @variable = subject
        when :whenever then @call, @up_to, @before_dropping = subject
        else @call = subject
        end
        super(form, members, count, location)
      end

      def rule? = true
    end
  end
end
