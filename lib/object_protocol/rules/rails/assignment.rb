# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # A relation is loaded when it is first read. If a line reads `@loans`, the `includes` belongs
    # where the action has assigned that.
    module Assignment
      class << self
        # `"path:line"`, or `nil` if the frame reads no relation of that table from the action.
        def of_relation_read_at(frame, table, stack)
          return unless defined?(::AbstractController::Base)

          variables = SourceText.variables_read(lines_of(frame.file)[frame.line - 1].to_s)
          controller = stack.objects.grep(::AbstractController::Base).first if variables.any?
          variable = controller && variables.find { |one| relation?(controller, one, table) }
          file, line = variable && place_in_action(controller, variable)
          return if line.nil? || (file == frame.file && line == frame.line)

          root = frame.file.delete_suffix(frame.path)
          "#{file.delete_prefix(root)}:#{line}"
        end

        private

        def relation?(controller, variable, table)
          value = controller.instance_variable_get(variable)
          ::ActiveRecord::Relation === value && value.klass.table_name == table
        end

        def place_in_action(controller, variable)
          action = controller.action_name
          return unless action && controller.class.method_defined?(action)

          file, first = controller.class.instance_method(action).source_location
          return unless file

          body = SourceText.first_method(lines_of(file).drop(first - 1))
          index = body.index { |line| SourceText.assigns?(line, variable) }
          [file, first + index] if index
        end

        def lines_of(file) = FileSystem.lines(file).map { |line| Paths.utf8(line).scrub }
      end
    end
  end
end
