# frozen_string_literal: true

require_relative "../object_protocol"
%w[
  jobs transactions open_transaction side_effects actions record_behind queries async_queries
  relation_line through_scope preloading query_advice repeat repeated_queries
].each { |name| require_relative "rules/rails/#{name}" }

class ObjectProtocol
  # What the rules know of Rails: its kinds of message, and the ready-made rules as protocols. All
  # go by name, so they load nothing, and work in an application that leaves a framework out.
  module Rails
    class << self
      # An SQL statement that reaches the database, but for those of the schema, of transactions and
      # of fixtures. Its message answers `sql`, `shape`, `table`, `tables`, `read?`, `write?` and
      # `written_for`.
      #
      # @example
      #   code_in("app/views").never_sends(ObjectProtocol::Rails.query)
      # @param table [String, Symbol, Array, nil] only the statements that name one of these
      def query(table: nil, **unknown)
        refuse(unknown, "query", "table")
        table.nil? ? Queries::KIND : Queries.of_tables(table)
      end

      # The statement by which a transaction or a savepoint is rolled back.
      def rollback = Queries::ROLLBACK

      # The query with which a loop is seen to repeat itself. Its message answers `sql`, `shape`,
      # `table` and `association`.
      #
      # @param min_repeats [Integer, nil] by default two for an association, and three for the rest
      def repeated_query(min_repeats: nil, **unknown)
        refuse(unknown, "repeated_query", "min_repeats")
        unless min_repeats.nil? || (Integer === min_repeats && min_repeats.between?(1, 1_000_000))
          Mistake.wrong_type(min_repeats, "a value for min_repeats. Give a whole number from 1 up.")
        end
        RepeatedQueries.kind(min_repeats)
      end

      # One action of a controller, with its filters and its views. Its message answers
      # `controller`, `action_name` and `request`.
      #
      # @param of_gems [Boolean] also the controllers that inherit from no class of the project
      def action(of_gems: false, **unknown)
        refuse(unknown, "action", "of_gems")
        of_gems ? Actions::OF_ANYONE : Actions::OF_THE_PROJECT
      end

      # An HTTP request, a job, a mail or a broadcast. Its message answers `transaction`, which is
      # the one that it escapes from, or `nil`.
      #
      # @example One more library
      #   ObjectProtocol::Rails.side_effect.add { anyone.sends(:publish).to(constant("Bus")) }
      def side_effect = SideEffects::KIND

      # Whether this thread has a transaction of the application open. A test's own does not count,
      # and nor does one that has been committed and is running its `after_commit` callbacks.
      #
      # @return [Boolean]
      def in_transaction? = Transactions.open?

      # @return [ObjectProtocol]
      def no_side_effects_in_transactions
        ObjectProtocol.from_rule(:no_side_effects_in_transactions)
      end

      # @param (see .repeated_query)
      # @return [ObjectProtocol]
      def no_repeated_queries(min_repeats: nil)
        ObjectProtocol.from_rule(:no_repeated_queries, min_repeats:)
      end

      # @return [ObjectProtocol]
      def no_writes_in_get_requests = ObjectProtocol.from_rule(:no_writes_in_get_requests)

      # @return [ObjectProtocol]
      def no_commit_before_save = ObjectProtocol.from_rule(:no_commit_before_save)

      # @return [ObjectProtocol]
      def mails_are_delivered = ObjectProtocol.from_rule(:mails_are_delivered)

      private

      def refuse(unknown, kind, option)
        return if unknown.empty?

        Mistake.raise(ArgumentError, "#{unknown.keys.first}: is no option of #{kind}. It has " \
                                     "#{option}:. For anything else, use .when { |sent| ... }.")
      end
    end

    private_constant :Actions, :AsyncQueries, :Jobs, :OpenTransaction, :Preloading, :Queries,
                     :QueryAdvice, :RecordBehind, :RelationLine, :Repeat, :RepeatedQueries,
                     :SideEffects, :ThroughScope, :Transactions
  end
end
