# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # Finds what to call each object in a report: what the test calls it, if its line says so.
    module Labels
      LONGEST = 60

      class << self
        # A distinct Symbol for each of the objects.
        def for(objects, calls)
          objects.each_with_object([]) do |object, labels|
            text = Text.clip(written_name(object, calls) || shown(object), LONGEST)
            text = "the #{text}" if Definition::Names::RESERVED.key?(text.to_sym)
            text = "another #{text}" while labels.include?(text.to_sym)
            labels << text.to_sym
          end
        end

        private

        def written_name(object, calls)
          receiving = calls.find { |call| Reflection.same?(call.receiver, object) }
          return receiver_in(receiving) if receiving

          sending = calls.find { |call| call.senders.any? { |one| Reflection.same?(one, object) } }
          found = SourceText.senders(line_of(sending))
          found.first if found.one?
        end

        # One line may have several calls, so one is known by its method.
        def receiver_in(call)
          found = SourceText.receivers(line_of(call), call.word, Text.clean(call.name)).uniq
          found.first if found.one?
        end

        def line_of(call)
          project = Project.current
          Text.clean(project.line_of(project.source_of(call.location.path).file,
                                     call.location.lineno))
        end

        def shown(object)
          is_short = Module === object || Selectors.selector?(object) ||
                     Frameworks.double?(object)
          is_short ? Mistake.show(object) : "#<#{Reflection.class_name_of(object)}>"
        end
      end
    end
  end
end
