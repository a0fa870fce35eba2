# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # An enforced protocol that one test has broken.
    class Breach
      def initialize(check, title)
        @check = check
        @title = title
      end

      def report(colour) = "This test broke an enforced protocol: #{@title}\n#{Reporting::Report.new(@check, colour:)}"

      # The application's own lines that led to it.
      def backtrace = (culprit&.trace || [@check.definition.location]).compact.map(&:to_s)

      # A place and a few words for each message that broke it.
      def offences
        lines = Printing::Lines.new(@check.log.cast, 60)
        sent = @check.native.offending.map { |id| @check.log.details(id) }
        found = (sent.empty? ? [*([culprit] if culprit)] : sent).map do |one|
          [one.place.to_s, "#{lines.who(one.sender)} sent #{one.name.inspect} to #{lines.who(one.receiver)}"]
        end
        found.empty? ? [[@check.definition.location.to_s, "an expected message is missing"]] : found
      end

      private

      def culprit
        diagnosis = @check.diagnosis
        id = diagnosis.message_ids.first || diagnosis.last_message || diagnosis.steps.filter_map(&:message).last
        @check.log.details(id) if id
      end
    end
  end
end
