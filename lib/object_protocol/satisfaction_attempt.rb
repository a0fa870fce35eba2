# frozen_string_literal: true

class ObjectProtocol
  # One check of a bound protocol against a block, which runs at most once.
  class SatisfactionAttempt
    # @param protocol [ObjectProtocol]
    def initialize(protocol, &block)
      Mistake.no_block("SatisfactionAttempt.new") unless block
      @protocol = protocol
      @block = block
    end

    # @return [Boolean]
    def to_bool = result.passes?(true)

    # @return [Array<String>] the messages, as a failure lists them
    def to_rspec_matcher_failure_message_lines
      Reporting::Listing.new(result.check).bracketed_messages
    end

    private

    def result = @result ||= Checking.run(@protocol, nil, @block, "SatisfactionAttempt.new")
  end
end
