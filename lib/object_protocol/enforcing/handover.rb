# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # What one call from a test has handed to that test. If the test drops such a thing while it is
    # open, the fault is the test's, and not that of the code which opened it.
    #
    # A thing is handed over if the call returns it, or returns something from which readers and
    # elements lead to it. So it is if it lies in an object that the test can tell to `close`: one
    # that the test reaches in that way, or the receiver of the call. A reader of the receiver hands
    # nothing over until the test calls it.
    #
    # The search runs inside the program's own call. It calls none of the program's methods, so it
    # has no errors to rescue.
    class Handover
      CLOSERS = %i[
        close close! finish stop shutdown disconnect disconnect! quit terminate teardown cleanup
        clean_up dispose
      ].freeze
      # These close an object only if they need no argument: `delete(key)` is about the key.
      BARE_CLOSERS = %i[release unlink delete remove].freeze
      MOST_OBJECTS = 2_000
      DEEPEST = 6

      # Ruby gives the caller of `object.name = value` the value, whatever the method returns.
      WRITER = /[[:word:]\]]=\z/

      FIRST_OF_ARRAY = Array.instance_method(:first)
      VALUES_OF_HASH = Hash.instance_method(:values)
      VALUES_OF_STRUCT = Struct.instance_method(:values)
      PATH_OF_FILE = File.instance_method(:path)
      # Ruby 3.1 has no such class.
      DATA = (::Data if RUBY_VERSION >= "3.2")
      FIELDS_OF_DATA = DATA&.instance_method(:to_h)

      # One object in the search. `has_closer` says that the test can close something around it.
      # Otherwise readers lead all the way to it.
      Reached = Struct.new(:object, :depth, :has_closer)

      # The handover of the call from a test that this stack is in, or `nil` if there is none.
      def self.for(stack, followed)
        position = stack.native.handover_position
        call = position && stack.call_at(position)
        return unless call

        call.on_return ||= new(stack.native.frame_at(position).method_name)
        call.on_return.look_for(followed)
      end

      # `method_name` is that of the call, or `nil`.
      def initialize(method_name)
        @method_name = method_name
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
        Quiet.run { walk(starts_for(value, receiver)) } unless @still_open.zero?
      end

      private

      # `new` returns the receiver of `initialize`. Any other receiver the test has had all along.
      def starts_for(value, receiver)
        return [Reached.new(receiver, 0, false)] if @method_name == "initialize"

        is_given = !Reflection.same?(value, receiver) && !WRITER.match?(@method_name)
        starts = []
        starts << Reached.new(receiver, 0, true) if !(Module === receiver) && closer?(receiver)
        starts << Reached.new(value, 0, false) if is_given
        starts
      end

      # An object is searched again if a second way to it has a closer, which reaches more.
      def walk(waiting)
        seen = {}.compare_by_identity
        until waiting.empty? || seen.size > MOST_OBJECTS
          reached = waiting.shift
          object = reached.object
          next if Module === object || [true, reached.has_closer].include?(seen[object])

          seen[object] = reached.has_closer
          note(object)
          waiting.concat(parts_of(reached)) if reached.depth < DEEPEST
        end
      end

      def note(object)
        @handed[Reflection.id_of(object)] = true if @classes.key?(Reflection.class_of(object))
        path = @wants_paths && path_of(object)
        @handed[String.new(path).b] = true if String === path
      end

      def path_of(object)
        return object if String === object
        return path_of_file(object) if File === object

        Reflection.variable_of(object, :@path) if Reflection.class_name_of(object) == "Pathname"
      end

      # A file that was never opened, or that has no name, raises.
      def path_of_file(file)
        Helpers.uninterrupted do
          PATH_OF_FILE.bind_call(file)
        rescue IOError
          nil
        end
      end

      def parts_of(reached)
        elements = elements_of(reached.object).first(MOST_OBJECTS).map do |element|
          Reached.new(element, reached.depth + 1, reached.has_closer)
        end
        elements + variables_of(reached)
      end

      def elements_of(object)
        case object
        when Array then FIRST_OF_ARRAY.bind_call(object, MOST_OBJECTS)
        when Hash then VALUES_OF_HASH.bind_call(object)
        when Struct then VALUES_OF_STRUCT.bind_call(object)
        else DATA && DATA === object ? FIELDS_OF_DATA.bind_call(object).values : []
        end
      end

      def variables_of(reached)
        holder = reached.object
        names = Reflection.call(holder, :instance_variables)
        return [] if names.empty?

        has_closer = reached.has_closer || closer?(holder)
        names = names.select { |name| reader?(holder, name) } unless has_closer
        names.map do |name|
          Reached.new(Reflection.variable_of(holder, name), reached.depth + 1, has_closer)
        end
      end

      def reader?(holder, name) = Reflection.answers?(holder, name.name.delete_prefix("@").to_sym)

      # A record's `delete` closes nothing that it holds.
      def closer?(holder)
        return false if Reflection.record?(holder)

        CLOSERS.any? { |name| Reflection.answers?(holder, name) } ||
          BARE_CLOSERS.any? { |name| Reflection.answers?(holder, name) && bare?(holder, name) }
      end

      def bare?(holder, name)
        method = Reflection.real_method(Reflection.class_of(holder), name)
        method.nil? || method.arity.between?(-1, 0)
      end
    end
  end
end
