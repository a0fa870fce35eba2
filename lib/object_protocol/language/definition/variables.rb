# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # The variables of a protocol that is being defined.
    class Variables
      # As {Matchers.parts_of}, and through the patterns of variables too.
      def self.parts_of(value)
        Matchers.parts_of(value).flat_map do |part|
          Variable === part ? [part, *parts_of(part.pattern)] : [part]
        end
      end

      # Each {Variable} that `the` has returned.
      attr_reader :uses

      def initialize
        @own = {}
        @included = []
        @uses = []
      end

      def any? = !(@own.empty? && @included.empty?)

      # `subject` is a Symbol or a stand-in.
      def named(subject) = @own[subject] ||= Variable::Name.new(subject)

      def add_included(subject)
        @included << Variable::Name.new(subject)
        @included.last
      end

      # So that the protocol's source means the same as the protocol.
      def make_names_distinct
        taken = @own.keys
        @included.select { |name| Symbol === name.subject }.each do |name|
          candidates = (1..).lazy.map do |number|
            number == 1 ? name.subject : :"#{name.subject}_#{number}"
          end
          name.subject = candidates.find { |candidate| !taken.include?(candidate) }
          taken << name.subject
        end
      end
    end
  end
end
