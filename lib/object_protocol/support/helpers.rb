# frozen_string_literal: true

class ObjectProtocol
  # What the extension asks Ruby to do, none of which is recorded, and a way to shield the gem's
  # own work from interrupts.
  module Helpers
    NEVER = { Object => :never }.freeze

    HANDLE_INTERRUPT = Thread.method(:handle_interrupt).to_proc
    TRANSFORM_VALUES = Hash.instance_method(:transform_values!)

    extend Refusals

    class << self
      # What finishes the run, once there is one.
      attr_writer :ending

      def exiting_at_once(*status) = @ending.exiting_at_once(*status.first(1))

      def users_module?(mod) = Reflection.users_module?(mod)

      def weak_reference(object, klass) = WeakReference.to(object, klass)

      def instance_of(klass, participant = nil) = WeakReference.new(klass, participant)

      def follow(reference) = WeakReference === reference ? reference.remains : [reference]

      def own_equality?(klass) = Reflection.own_equality?(klass)

      def double_of?(double, mod) = Frameworks.double_of?(double, mod)

      # Unlike `[]=`, this sends nothing to the keys.
      def replace_values(hash, values) = TRANSFORM_VALUES.bind_call(hash) { values.shift }

      # The block is yielded to from here, so that this is the nearest Ruby frame.
      def uninterrupted = HANDLE_INTERRUPT.call(NEVER) { yield } # rubocop:disable Style/ExplicitBlockArgument

      def covers?(code, path) = code.covers?(path)

      def clean(name) = Text.clean(name)

      def match?(expected, actual) = Comparer.match?(expected, actual)

      def need_to_ask(expected, actual) = Comparer.need_to_ask(expected, actual)

      # A lambda that runs its block with that code as the nearest Ruby frame.
      def runner_in(binding) = binding.eval("->(&block) { block.call }", __FILE__, __LINE__)

      # Every class that is or has one of the modules, singleton classes too. It walks the heap.
      def classes_below(modules) = Reflection.below(Originals.all_classes, modules)

      # Where the block begins, if the code at this place is part of it.
      def first_line_if_inside(block, path, line, method_name)
        extent = Excerpts.of(block)
        unless extent && line.between?(extent.first_line, extent.last_line) &&
               extent.path.b == path.b
          return
        end

        # A helper may be defined on the same line.
        extent.first_line.clamp(0..) if method_name.nil? || method_name.name == extent.method_name
      end
    end
  end

  Native.boot(Helpers)
end
