# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Says in a finding what has happened.
    class Wording
      WIDTH = 200

      def initialize(cast)
        @cast = cast
        @lines = Printing::Lines.new(cast, WIDTH)
        @code = Printing::Code.new(WIDTH, cast)
      end

      # The fields of a finding. `sent` has the details of the message at fault, and `line` is the
      # expectation that it has broken, or `nil`.
      def of(cause, sent, line)
        described = cause.description
        value = described&.value
        value ||= value_of(cause, sent, line) unless described&.kinds_summary
        words = { message: Text.clean(message_of(cause, sent, line)), value:,
                  summary: summary_of(cause, sent, line, value) }
        return words unless described

        count = Text.number(cause.occasion_size || cause.times)
        note = described.note&.gsub("%{count}", count)
        words.merge({ subject: described.subject, summary: described.summary, notes: [*note],
                      advice: described.advice, severity: described.severity&.name }.compact)
      end

      # What the earlier message has done, as in "ran INSERT ...".
      def of_earlier(sent, described)
        described&.summary || described&.kinds_summary || sending(sent)
      end

      private

      def message_of(cause, sent, line)
        return cause.description&.message || sent.name unless cause.fault == :missing

        line.kind&.name || line.names&.first || "any_message"
      end

      def summary_of(cause, sent, line, value)
        return [line.wording, value].compact.join(" ") if line&.wording
        return absence(cause, sent, line, value) if cause.fault == :missing

        manner = " out of turn or too often" unless cause.fault == :forbidden
        of_kind = cause.description&.kinds_summary
        return "#{of_kind}#{"," if manner}#{manner}" if of_kind

        "#{sending(sent, line)}#{manner}#{" (#{value})" if value}"
      end

      def sending(sent, line = nil)
        part = line && @cast.part(line.receiver.name)
        return "called #{sent.name}" if part&.functions?

        receiver = @lines.who(sent.receiver)
        "sent #{sent.name.inspect} to #{part&.in_place? ? receiver.delete("#<>") : receiver}"
      end

      def absence(cause, sent, line, value)
        wanted = line.kind ? "any #{line.kind.name.tr("_", " ")}" : wanted_by(line)
        described = cause.description
        unless described&.kinds_summary
          return "never sent #{wanted} after #{sent.name.inspect}#{" (#{value})" if value}"
        end

        moment = cause.call == cause.message ? "during" : "after"
        "never sent #{wanted} #{moment} #{described.value || described.subject}"
      end

      def wanted_by(line)
        part = @cast.part(line.receiver.name)
        name = part.constant&.name || Mistake.show(part.subject) if part&.in_place?
        "#{@lines.names(line)} to #{name || line.receiver}"
      end

      # The value of a `for_each`, or else the arguments, or else which kind of object got it.
      def value_of(cause, sent, line)
        sample = cause.samples.first
        return Text.clip(sample, WIDTH) if String === sample && line&.wording
        return @lines.value(sample) unless cause.samples.empty?

        if sent.arguments_kept && !sent.arguments.all? { |one| Hash === one && one.empty? }
          return Text.clip(@code.arguments(sent.arguments, sent.keywords), WIDTH)
        end

        return if names_its_receiver?(line)

        Reflection.class_name_of(sent.receiver) if WeakReference === sent.receiver
      end

      def names_its_receiver?(line)
        line && !line.wording && @cast.part(line.receiver.name)&.in_place?
      end
    end
  end
end
