# frozen_string_literal: true

class ObjectProtocol
  module Command
    # Notes the actions whose views no rule has seen. RSpec's controller specs put an empty template
    # in the place of each view, unless they are told to `render_views`.
    class UnrenderedViews
      RENDERING = /\Arender_(template|partial|collection)\.action_view\z/

      def self.watch(reporter)
        return unless Selectors.constant("RSpec::Rails::ViewRendering").object

        views = new(reporter)
        ::ActiveSupport::Notifications.subscribe(RENDERING) do |*, payload|
          views.note_template(payload[:identifier])
        end
        ::ActiveSupport::Notifications.subscribe("start_processing.action_controller") do
          views.begin_action
        end
        ::ActiveSupport::Notifications.subscribe("process_action.action_controller") do |*, payload|
          views.end_action("#{payload[:controller]}##{payload[:action]}")
        end
      end

      def initialize(reporter)
        @reporter = reporter
        @noted = {}
        @has_template = false
      end

      def begin_action = @has_template = false

      # `render plain:` and its kin have a template too, but it is no file, and is left as it is.
      def note_template(identifier)
        @has_template = true if String === identifier && identifier.include?("/")
      end

      def end_action(action)
        return unless @has_template

        Quiet.run do
          record = [empty_views? ? :unrendered : :rendered, action]
          @reporter.add_action(*record) unless @noted.key?(record)
          @noted[record] = true
        end
      end

      private

      def empty_views?
        group = ::RSpec.current_example&.example_group
        group.respond_to?(:render_views?) && !group.render_views?
      end
    end
  end
end
