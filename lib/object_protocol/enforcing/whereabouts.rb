# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Tells findings apart that have no line in the project. Every action of a controller is called
    # from the same line of Rails, so that line alone would make them one finding.
    class Whereabouts
      # `sent` has the details of the message at fault, and `call` those of a call around it.
      def initialize(cause, sent, call)
        @cause = cause
        @sent = sent
        @call = call
      end

      def settle(finding)
        path, line = @cause.description&.place
        finding = finding.with(**at(finding, path, line, @cause.word)) if path
        finding.origin == "project" ? finding : tell_apart(finding)
      end

      private

      # The finding with a subject. Its value is left out, since arguments vary from run to run.
      def tell_apart(finding)
        return by_association(finding) if finding.association && finding.origin == "dependency"
        return finding if finding.subject || (finding.origin == "test" && !callees_fault?)

        subject = own_label
        subject = "#{subject} during #{label(@call, @cause.call_word)}" if inside_a_call?
        summary = callees_fault? ? "#{missing(finding)} during #{subject}" : finding.summary
        finding.with(subject:, value: nil, summary:, **moved(finding))
      end

      # One line of a serializer or of GraphQL reads every association that it is told to.
      def by_association(finding)
        finding.with(subject: "#{finding.subject} for #{finding.association}",
                     former_subject: finding.former_subject || finding.subject)
      end

      def own_label = label(@sent, @cause.word)

      def inside_a_call? = !@call.nil? && @call.id != @sent.id

      # Whether the call of a `during_each` has ended without sending what it must.
      def callees_fault? = @cause.fault == :missing && @call&.id == @sent.id

      def missing(finding) = finding.summary.sub(/ after #{Regexp.escape(@sent.name.inspect)}.*/,
                                                 "")

      def label(message, word)
        Printing::Lines.method_label(message.receiver, word || message.name)
      end

      # A test has only made the call. The method that it has called is at fault.
      def moved(finding)
        return {} unless finding.origin == "test"

        name = @cause.word || @sent.name
        path, line = source_location(name)
        at(finding, path, line, name)
      end

      # The fields that put the finding at this line, if that is the project's.
      def at(finding, path, line, method_name)
        source = path && Project.current.source_of(path)
        return {} unless source&.kind == :project

        place = Finding::Frame.new(source.path, line, method_name && Text.clean(method_name))
        text = Project.current.line_of(source.file, line)
        { origin: "project", place:, source: text && Text.clip(text, FindingMaker::LONGEST_LINE),
          calls: [place, *finding.calls], through: [], via: nil }
      end

      # An action that has only a template is found at its class.
      def source_location(name)
        receiver = @sent.receiver
        klass = Module === receiver ? receiver.singleton_class : Reflection.class_of(receiver)
        found = Originals.location_of_method(klass, name)
        return found if found

        class_name = Reflection.name_of(klass)
        [Originals.file_of_constant(class_name), 1] if class_name
      end
    end
  end
end
