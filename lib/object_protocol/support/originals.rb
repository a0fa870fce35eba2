# frozen_string_literal: true

class ObjectProtocol
  # The gem works inside tests, and a test may give one of Ruby's names to a fake, as `stub_const`
  # and FakeFS do. Within the gem, these names go on meaning Ruby's own.
  File = Native::FILE
  Dir = Native::DIR
  IO = ::IO
  Marshal = ::Marshal
  Mutex = ::Mutex
  Thread = ::Thread
  TracePoint = ::TracePoint
  private_constant :File, :Dir, :IO, :Marshal, :Mutex, :Thread, :TracePoint

  # Ruby's own methods, saved before any test can stub them. {FileSystem} has those for files.
  module Originals
    FIBER = Fiber.method(:current).to_proc
    COLLECT = GC.method(:start).to_proc
    CLOCK = Process.method(:clock_gettime).to_proc
    MONOTONIC = Process::CLOCK_MONOTONIC
    NEW_TRACE = TracePoint.method(:new).to_proc
    EACH_OBJECT = ObjectSpace.method(:each_object).to_proc
    SOURCE_OF_CONSTANT = Object.method(:const_source_location).to_proc
    AT_EXIT = Kernel.method(:at_exit).to_proc
    DEFINE_FINALIZER = ObjectSpace.method(:define_finalizer).to_proc

    class << self
      def pid = Native.pid

      def thread = Native.thread

      def main_thread? = Native.main_thread?

      def fiber = FIBER.call

      def collect_garbage
        Native.wipe_unused_stack
        COLLECT.call
      end

      def seconds = CLOCK.call(MONOTONIC)

      def trace(*events, &) = NEW_TRACE.call(*events, &)

      def at_exit(&) = AT_EXIT.call(&)

      # After every `at_exit` hook, Ruby runs the finalizers of the objects that are left.
      def at_the_very_end(&block)
        @lasting = [*@lasting, Object.new]
        DEFINE_FINALIZER.call(@lasting.last, block)
      end

      def all_classes
        classes = []
        EACH_OBJECT.call(Class) { |klass| classes << klass }
        classes
      end

      # Where an instance method was written, past any wrapper of ours, or `nil`.
      def location_of_method(klass, name) = Reflection.real_method(klass, name)&.source_location

      # The file in which a constant was first defined, or `nil`.
      def file_of_constant(name)
        path, = SOURCE_OF_CONSTANT.call(name)
        path if String === path
      end
    end
  end
end
