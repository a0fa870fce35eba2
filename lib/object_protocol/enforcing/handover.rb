# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # What one call from a test has handed to that test. If the test drops such a thing while it is
    # open, the fault is the test's, and not that of the code which opened it.
    #
    # A thing is handed over if the call returns it, alone or in an array or a hash. So it is if it
    # lies in the value or the receiver of the call, and the test has a way to close it: a reader
    # that leads to it, or a method such as `close` on the way.
    class Handover
      CLOSERS = %i[
        close close! finish stop shutdown disconnect disconnect! quit terminate teardown cleanup
        clean_up dispose release unlink delete remove
      ].freeze
      MOST_OBJECTS = 2_000
      DEEPEST = 6

      # One object that the test can reach. `is_exposed` says that readers lead all the way to it.
      Reached = Struct.new(:object, :depth, :is_exposed, :has_closer)

      # The handover of the call from a test that this stack is in, or `nil` if there is none.
      def self.for(stack, followed)
        position = stack.test_position && stack.entry_position
        call = position && stack.call_at(position)
        return unless call

        call.on_return ||= new
        call.on_return.look_for(followed)
      end

      def initialize
        @classes = {}.compare_by_identity
        @wants_paths = false
        @handed = {}
        @still_open = 0
      end

      def look_for(followed)
        @still_open += 1
        if String === followed
          @wants_paths = true
        else
          @classes[followed.klass] = true
        end
        self
      end

      def note_closed = @still_open -= 1

      def includes?(followed) = @handed.key?(String === followed ? followed.b : followed.id)

      # The call has returned. The search is slow, and most calls have closed all that they opened.
      def call(value, receiver)
        return if @still_open.zero?

        waiting = [Reached.new(value, 0, true, false)]
        waiting << Reached.new(receiver, 0, true, false) unless Module === receiver
        Native.quietly { walk(waiting) }
      rescue StandardError
        nil
      end

      private

      def walk(waiting)
        seen = {}.compare_by_identity
        until waiting.empty? || seen.size > MOST_OBJECTS
          reached = waiting.shift
          next if seen.key?(reached.object) || Module === reached.object

          seen[reached.object] = true
          note(reached.object) if reached.is_exposed || reached.has_closer
          waiting.concat(parts_of(reached)) if reached.depth < DEEPEST
        end
      end

      def note(object)
        @handed[Reflection.id_of(object)] = true if @classes.key?(Reflection.class_of(object))
        path = @wants_paths && path_of(object)
        @handed[path.b] = true if path
      end

      def path_of(object)
        return object if String === object
        return object.path if File === object

        object.to_s if Reflection.class_name_of(object) == "Pathname"
      end

      def parts_of(reached)
        elements = elements_of(reached.object).first(MOST_OBJECTS).map do |element|
          Reached.new(element, reached.depth + 1, reached.is_exposed, reached.has_closer)
        end
        elements + variables_of(reached)
      end

      def elements_of(object)
        case object
        when Array then object
        when Hash, Struct then object.values
        else []
        end
      end

      def variables_of(reached)
        holder = reached.object
        names = Reflection.call(holder, :instance_variables)
        return [] if names.empty?

        has_closer = reached.has_closer || closer?(holder)
        names.map do |name|
          has_reader = Native.answers?(holder, name.name.delete_prefix("@").to_sym)
          Reached.new(Reflection.variable_of(holder, name), reached.depth + 1,
                      reached.is_exposed && has_reader, has_closer)
        end
      end

      # A record's `delete` closes nothing that it holds.
      def closer?(holder)
        !Reflection.record?(holder) && CLOSERS.any? { |name| Native.answers?(holder, name) }
      end
    end
  end
end
