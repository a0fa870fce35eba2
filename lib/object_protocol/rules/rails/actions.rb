# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # The actions of controllers. Each comes by `dispatch`, in a controller test too.
    module Actions
      CUT_SHORT = "A filter or an error kept the action itself from running to its end."

      READERS = {
        controller: ->(sent) { sent.receiver },
        action_name: ->(sent) { sent.arguments.first.to_s },
        request: ->(sent) { sent.arguments[1] }
      }.freeze

      # Whether an action has been halted by a filter, or has raised.
      Progress = Struct.new(:is_cut_short)

      OF_ANYONE = Definition::Kind.new(
        :action, readers: READERS, relies_on: { "ActionController::Metal#dispatch" => "6.1" },
                 source: "ObjectProtocol::Rails.action(of_gems: true)"
      ) do
        controller = any_instance_of("ActionController::Metal", optional: true)
        # By the id of each controller that has been dispatched lately.
        progress = Cache.new(64)

        anyone.sends(:dispatch).to(controller).described_as do |sent|
          describe(sent, progress[Reflection.id_of(sent.receiver)] = Progress.new(false))
        end

        # These are no actions. They only tell of one that is running.
        anyone.sends(:halted_callback_hook, :rescue_with_handler).to(controller).when do |sent|
          progress[Reflection.id_of(sent.receiver)]&.is_cut_short = true
          false
        end
      end

      OF_THE_PROJECT = OF_ANYONE.narrowed("ObjectProtocol::Rails.action") do |sent|
        projects?(Reflection.class_of(sent.receiver))
      end

      @projects = Cache.new(1_000)

      class << self
        # What an action has left undone is only a note if it never had the chance.
        def describe(sent, progress)
          label = Printing::Lines.method_label(sent.receiver, sent.action_name)
          later({ subject: label, value: label, summary: "ran #{label}", place: place_of(sent) },
                progress)
        end

        # A health check of Rails, say, has none of the application's filters.
        def projects?(klass)
          name = Reflection.name_of(klass)
          return true unless name

          answer = @projects[name] ||= [with_superclasses(klass).any? { own_file_of(_1) }]
          answer.first
        end

        private

        # The lambda must not keep the controller alive.
        def later(words, progress)
          -> { progress.is_cut_short ? words.merge(severity: :note, note: CUT_SHORT) : words }
        end

        def with_superclasses(klass) = Reflection.ancestors_of(klass).grep(Class)

        def own_file_of(klass)
          name = Reflection.name_of(klass)
          path = name && Originals.file_of_constant(name)
          path if path && %i[project test].include?(Project.current.source_of(path).kind)
        rescue NameError
          nil
        end

        # An action that has only a template is found at its class.
        def place_of(sent)
          klass = Reflection.class_of(sent.receiver)
          found = Originals.location_of_method(klass, sent.action_name.to_sym)
          return found if found

          path = own_file_of(klass)
          lines = path ? Project.current.lines_of(path) : []
          [path, (lines.index { |line| line.match?(/\A\s*class /) } || 0) + 1] if path
        end
      end
    end
  end
end
