# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # `for_each`, `during_each`, `outside` or `whenever`: a protocol of its own, for some messages.
    class Clause < Group
      # `for_each` has a {Variable::Name}, and the others an expectation for their call.
      attr_reader :variable, :call

      # A `whenever` may end with a message, when the object of a {Variable} is dropped, or when the
      # process exits. `in_tests` says whether what test code leaves open counts.
      Ending = Struct.new(:up_to, :before_dropping, :before_exit, :in_tests)
      NO_ENDING = Ending.new(nil, nil, nil, true).freeze

      attr_reader :ending

      # `subject` is the variable, the call, or for `whenever` the call and its {Ending}.
      def initialize(form, members, count, location, subject)
        @variable = @call = nil
        @ending = NO_ENDING
        case form
        when :for_each then @variable = subject
        when :whenever then @call, @ending = subject
        else @call = subject
        end
        super(form, members, count, location)
      end

      def clause? = true

      def up_to = ending.up_to

      def before_dropping = ending.before_dropping

      def before_exit = ending.before_exit

      def in_tests? = ending.in_tests

      # The variable of either of the two.
      def followed = before_dropping || before_exit
    end
  end
end
