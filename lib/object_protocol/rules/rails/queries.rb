# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # The statements that ActiveRecord announces as "sql.active_record".
    module Queries
      EVENT = "sql.active_record"
      ANNOUNCER = "ActiveSupport::Notifications::Instrumenter"
      # From Rails 8.2 on, a database with `sql_notifications: false` announces to this instead.
      MUTED_ANNOUNCER = "ActiveSupport::Notifications::NullInstrumenter"
      RELIES_ON = { "#{ANNOUNCER}#instrument" => "6.1" }.freeze

      READERS = {
        sql: ->(sent) { sent.arguments.last[:sql] },
        shape: ->(sent) { statement_of(sent).shape },
        tables: ->(sent) { statement_of(sent).tables },
        table: ->(sent) { sent.tables.first },
        read?: ->(sent) { statement_of(sent).read? },
        write?: ->(sent) { statement_of(sent).write? },
        written_for: ->(sent) { RecordBehind.of(sent.stack) if sent.write? }
      }.freeze

      # It has every statement. The public kinds are parts of it.
      def self.kind_named(name)
        Definition::Kind.new(name, readers: READERS, relies_on: RELIES_ON) do
          # Rails only carries a query, so no finding is placed in it.
          constant("ActiveRecord", optional: true)

          [ANNOUNCER, MUTED_ANNOUNCER].each do |announcer|
            anyone.sends(:instrument).to(any_instance_of(announcer, optional: true))
              .with(EVENT, Hash)
              .when { |sent| reaches_the_database?(sent.arguments.last) }
              .described_as { |sent| describe(sent) }
          end
        end
      end

      KIND = kind_named(:query).narrowed("ObjectProtocol::Rails.query") do |sent|
        (sent.read? || sent.write?) && !sent.stack.native.under_a_test_tool?
      end

      ROLLBACK = kind_named(:rollback).narrowed("ObjectProtocol::Rails.rollback") do |sent|
        statement_of(sent).rollback?
      end

      class << self
        def of_tables(given)
          wanted = Array(given).map { |table| name_of(table) }
          Mistake.wrong_type(given, "a table. Name at least one.") if wanted.empty?
          seen = {}
          source = "#{KIND.inspect}(table: #{(wanted.one? ? wanted.first : wanted).inspect})"
          preparing = ->(builder) { builder.last_doubts << doubter(wanted, seen, builder.location) }
          KIND.narrowed(source, preparing:) do |sent|
            connection = sent.arguments.last[:connection]
            sent.tables.each { |table| seen[table] = connection }
            sent.tables.any? { |table| wanted.any? { |one| one.casecmp?(table) } }
          end
        end

        def statement_of(sent)
          payload = sent.arguments.last
          RepeatedQueries.statement_of(payload[:sql], payload[:connection])
        end

        def reaches_the_database?(payload)
          String === payload[:sql] && !payload[:cached] && payload[:name] != "SCHEMA"
        end

        def describe(sent)
          { value: sent.shape, summary: "ran #{sent.shape}", **subject_for(sent.table) }
        end

        # A table that is made on the way may have a number in its name, which varies.
        def subject_for(table)
          subject = table&.gsub(/\d{3,}/, "N")
          { subject:, details: { former_subject: (table unless table == subject) } }
        end

        private

        def name_of(table)
          return table.table_name if Class === table && table.respond_to?(:table_name)

          is_text = String === table || Symbol === table
          return table.to_s.split(".").last if is_text && !table.empty?

          Mistake.wrong_type(table, 'a table. Write its name, as in table: "orders".')
        end

        # Asking the database for its tables is a query of our own, so that waits for a near miss.
        def doubter(wanted, seen, location)
          lambda do
            unseen = wanted.reject { |table| seen.keys.any? { |one| one.casecmp?(table) } }
            pairs = unseen.map { |table| [table, Spelling.nearest(table.downcase, seen.keys)] }
            table, near = pairs.find(&:last)
            text = "no query has named the table #{table}. Did you mean #{near.inspect}?"
            Vetting::Doubt.new(text, location, -> { misspelt?(table, near, seen[near]) }) if near
          end
        end

        # A run may have only some of the tests, so a table that it has not met may yet exist.
        def misspelt?(table, near, connection)
          known = connection.pool.with_connection(&:data_sources)
          known.any? { |one| one.casecmp?(near) } && known.none? { |one| one.casecmp?(table) }
        rescue Mishap
          false
        end
      end
    end
  end
end
