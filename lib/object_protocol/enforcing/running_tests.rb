# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # The tests that have started and not finished. There are several if they run in parallel, or if
    # one runs inside another.
    class RunningTests
      def initialize
        @all = []
      end

      def add(running) = @all << running

      def delete(running) = @all.delete(running)

      def of_process(pid) = @all.select { |one| one.pid == pid }

      def with(test) = latest { |one| one.test.equal?(test) }

      # The latest that this fiber has started, or else this thread. A lone test may be finished
      # from any thread, unless it answers only for its own.
      def latest_here
        fiber = Originals.fiber
        latest { |one| one.fiber.equal?(fiber) } || on_this_thread(@all) ||
          (@all.first if @all.size == 1 && !@all.first.own_thread_only?)
      end

      # The one that answers for a message of this enforcement, which has these frames.
      def answering_for(enforcement, frames)
        candidates = @all.select { |one| one.lineup.enforcements.include?(enforcement) }
        on_this_thread(candidates) || candidates.reject(&:own_thread_only?).last ||
          written_around(frames.reverse.find(&:own?), candidates)
      end

      private

      # It allocates nothing, since every test's end comes through here.
      def latest(tests = @all)
        index = tests.size - 1
        index -= 1 until index.negative? || yield(tests[index])
        tests[index] unless index.negative?
      end

      def on_this_thread(tests)
        thread = Originals.thread
        latest(tests) { |one| one.thread.equal?(thread) }
      end

      # Ruby does not say who has started a thread, but its block is mostly written in the test.
      def written_around(frame, candidates)
        return candidates.last unless frame

        nearest = candidates.max_by do |one|
          path, line = one.test.source_location
          is_in_file = path && Project.current.source_of(path).path == frame.path
          is_in_file && line <= frame.line ? line : -1
        end
        nearest || candidates.last
      end
    end
  end
end
