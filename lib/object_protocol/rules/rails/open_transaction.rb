# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # The application's transaction around a message. Few messages are asked about, and a suite has
    # many transactions, so none is watched. The message's stack and the connections say all.
    class OpenTransaction
      # Each is a part of a file's path, and a method. A transaction that has begun outside one of
      # these is around the test, and is not the application's.
      TEST_RUNNERS = [
        %w[/rspec/core/example.rb run], %w[/minitest/test.rb run], %w[/test/unit/testcase.rb run],
        %w[/cucumber/core/test/ execute], %w[/object_protocol.rb unit]
      ].freeze
      TRANSACTIONS = "/abstract/transaction.rb"

      # One running call of `transaction`. It has `begun` one unless it has joined another. It has
      # `ended` if it is now running its `after_commit` or `after_rollback` callbacks.
      Call = Struct.new(:position, :begun, :ended)

      # `nil` if none is open, or if the message comes from a job that would run only after it.
      def self.around(stack)
        transaction = new(stack)
        transaction if transaction.open? && !transaction.in_queued_job?
      end

      def initialize(stack)
        @stack = stack.native
        @test_position = TEST_RUNNERS.flat_map { |method| @stack.positions_of(*method) }.min
        in_test, @around_test = calls.partition { _1.position < (@test_position || @stack.size) }
        @innermost = in_test.first
        @joined = in_test.reject(&:begun)
        @running = in_test.select { |call| call.begun && !call.ended }
      end

      # The position on the stack of the innermost `transaction`, for `described_as`.
      #
      # @return [Integer, nil] `nil` for one that was begun by hand, or in another fiber
      def position = @innermost&.position

      # Where the outermost one was begun, if it outlasts the innermost, as on another database.
      #
      # @return [String, nil] `"path:line"`
      def outer_line
        return unless @running.any? && (@innermost.ended || Transactions.count > 1)

        @stack.frames.drop(@running.last.position).find(&:own?)&.to_s
      end

      # @api private
      def open?
        return true if @running.any?
        return Transactions.open? if @joined.any? || in_inner_fiber?

        @around_test.none?(&:begun) && Transactions.open_without_lock?
      end

      # A test may run a job at once that in production would wait in its table.
      #
      # @api private
      def in_queued_job?
        inside("/delayed/backend/", "invoke_job").any? ||
          objects_in("/good_job", "perform").any? { |row| good_job?(row) } ||
          objects_in("/que/", "_run").any? { |job| job && Jobs.enqueued_in_que?(job) }
      end

      private

      def calls
        beginnings = @stack.positions_of(TRANSACTIONS, "within_new_transaction")
        endings = %w[commit_records rollback_records].flat_map do |name|
          @stack.positions_of(TRANSACTIONS, name)
        end
        positions = @stack.positions_of("/database_statements.rb", "transaction")
        [0, *positions].each_cons(2).map do |nearer, position|
          Call.new(position, beginnings.any?(nearer..position), endings.any?(nearer..position))
        end
      end

      # Such a fiber's stack has neither the test nor the transaction.
      def in_inner_fiber? = @test_position.nil? && (Originals.main_thread? || !Fiber.blocking?)

      def inside(file, method)
        @stack.positions_of(file, method).select { |one| one < (position || @stack.size) }
      end

      def objects_in(file, method)
        positions = inside(file, method)
        positions.empty? ? [] : @stack.objects_of_frames.values_at(*positions)
      end

      # A row is performed as an `Execution` in GoodJob 3, and as a `Job` in 4.
      def good_job?(object) = Reflection.ancestry_of(object).include?("GoodJob::BaseRecord")
    end
  end
end
