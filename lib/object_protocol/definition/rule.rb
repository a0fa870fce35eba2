# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # `for_each`, `during_each` or `outside`: a protocol of its own, for some of the messages.
    class Rule < Group
      # `for_each` has a {Variable::Name}, and the other two an expectation for their call.
      attr_reader :variable, :call

      def initialize(form, members, count, location, subject)
        @variable, @call = form == :for_each ? [subject, nil] : [nil, subject]
        super(form, members, count, location)
      end

      def rule? = true
    end
  end
end
