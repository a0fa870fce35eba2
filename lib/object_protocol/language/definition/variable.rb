# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # What `the` returns: one use of a variable.
    class Variable
      include Sender

      # Shared by all uses of one variable. An included protocol's has its own, whatever it is
      # called.
      # `subject` is a Symbol, or a stand-in.
      Name = Struct.new(:subject) do
        def to_s = "the(#{subject.inspect})"
      end

      # `pattern` is what the value must match besides; for a participant's variable, its stand-in.
      attr_reader :variable, :pattern, :location

      def initialize(builder, variable, pattern, location)
        @builder = builder
        @variable = variable
        @pattern = pattern
        @location = location
      end

      def participant? = StandIn === variable.subject

      # The participant's, if it is one.
      def name = (pattern.name if participant?)

      # A check puts a `Native::Variable` in its place. This serves a report, which finds other
      # differences.
      def ===(other) = Comparer.match?(pattern, other)

      def to_source(code)
        parts = if participant? || BasicObject.equal?(pattern)
                  [variable.subject]
                else
                  [variable.subject, pattern]
                end
        "the(#{parts.map { |part| code.dup.call(part) }.join(", ")})"
      end
    end
  end
end
