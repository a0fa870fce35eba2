# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Finds the record on whose behalf a statement writes: the outermost one on the stack whose
    # method is running, or whose association is.
    module RecordBehind
      # With these the caller means to store the record itself, there and then. What a validation
      # stores, such as a counter, is no part of the form.
      STORING = %w[
        save save! update update! update_attribute update_attribute! update_column update_columns
        touch destroy destroy! delete increment! decrement! toggle! with_lock
        valid? invalid? validate
      ].freeze

      class << self
        def of(stack)
          return unless defined?(::ActiveRecord::Base)

          pairs = stack.frames.zip(stack.native.objects_of_frames)
          action = stack.native.positions_of("/metal.rb", "dispatch").first
          inside = pairs.first(action || pairs.size)
          frame, object = inside.reverse.find { |_, one| record_for(one) }
          return if frame.nil? || stores_itself?(frame, object)

          record_for(object) if of_a_form?(frame, object, stack)
        end

        private

        def record_for(object)
          case object
          when ::ActiveRecord::Base then object
          when ::ActiveRecord::Associations::Association then object.owner
          when ::ActiveRecord::Associations::CollectionProxy then object.proxy_association.owner
          else object.record if Reflection.ancestry_of(object).include?("ActiveStorage::Attached")
          end
        end

        def stores_itself?(frame, object)
          ::ActiveRecord::Base === object &&
            (STORING.include?(frame.method_name) || frame.path.end_with?("/active_record/enum.rb"))
        end

        # What a filter stores is mostly a visit or a last login, unless it assigns.
        def of_a_form?(frame, object, stack)
          is_in_action = stack.native.positions_of("/basic_implicit_render.rb", "send_action").any?
          is_in_action || !(::ActiveRecord::Base === object) || frame.method_name&.end_with?("=")
        end
      end
    end
  end
end
