# frozen_string_literal: true

require "json"

RSpec.describe "no_repeated_queries, away from the test's stack,", :rails, :slow, :subprocess do
  # A database in memory has one connection, and so runs nothing in the background.
  before { write("lib/models.rb", <<~RUBY) }
    require "logger"
    require "active_record"
    ActiveRecord.try(:async_query_executor=, :global_thread_pool)
    ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: "test.sqlite3")
    ActiveRecord::Base.connection.create_table(:authors)
    ActiveRecord::Base.connection.create_table(:books) { |table| table.integer :author_id }
    class Author < ActiveRecord::Base; end
    class Book < ActiveRecord::Base
      belongs_to :author
      belongs_to :editor, class_name: "Author", foreign_key: :author_id
    end
    4.times { Book.create!(author: Author.create!) }
  RUBY

  def findings_of(code, test)
    write("lib/code.rb", code)
    write("test/a_test.rb", <<~RUBY)
      require "minitest/autorun"
      require "./lib/models"
      require "./lib/code"
      class A < Minitest::Test
        def test_it = #{test}
      end
    RUBY
    outcome = object_protocol("check", "--only", "no_repeated_queries", "-f", "json", "-o",
                              "out.json", RbConfig.ruby, "test/a_test.rb")
    results = JSON.parse(read("out.json"))
    expect(results["tests_passed"]).to be(true), outcome.all
    results["findings"]
  end

  describe "with load_async" do
    let(:code) { <<~RUBY }
      def later(ids) = ids.map { |id| Book.where(id:).load_async }.map(&:to_a)

      def in_a_session
        ActiveRecord::Base.asynchronous_queries_tracker.start_session
        yield
      end
    RUBY

    before do
      version = Gem::Specification.find_by_name("activerecord").version
      skip "this Rails has no load_async" if version < Gem::Version.new("7")
    end

    it "finds a loop, once" do
      findings = findings_of(code, "in_a_session { later([1, 2, 3, 4]) }")
      expect(findings).to match([include("place" => include("line" => 1), "times" => 4)])
    end

    it "finds a loop of async_count" do
      version = Gem::Specification.find_by_name("activerecord").version
      skip "this Rails has no async_count" if version < Gem::Version.new("7.1")

      counts = "def counts = [1, 2, 3].map { |id| Book.where(id:).async_count }.map(&:value)\n"
      expect(findings_of(counts + code, "in_a_session { counts }"))
        .to match([include("subject" => "books", "times" => 3)])
    end

    it "does not count a query again when it is awaited" do
      expect(findings_of(code, "in_a_session { later([1, 2]) }")).to eq([])
    end
  end

  # Debian has no Rails 8.2, so these have the shape of its classes.
  describe "on Rails 8.2" do
    let(:code) { <<~RUBY }
      def later(ids) = ids.each { |id| Book.connection_pool.schedule_query(Intent.new(SQL, [id])) }
      def muted(ids) = ids.each { |id| MUTED.instrument("sql.active_record", sql: SQL, binds: [id]) }

      SQL = "SELECT * FROM books WHERE id = ?"
      Intent = Struct.new(:raw_sql, :binds)
      Book.connection_pool.class.define_method(:schedule_query) { |_intent| nil }

      class ActiveSupport::Notifications::NullInstrumenter
        def instrument(_name, _payload = {}) = nil
      end
      MUTED = ActiveSupport::Notifications::NullInstrumenter.new
    RUBY

    it "finds a loop of async queries" do
      expect(findings_of(code, "later([1, 2, 3])")).to match([include("subject" => "books")])
    end

    it "allows two async queries" do
      expect(findings_of(code, "later([1, 2])")).to eq([])
    end

    it "finds a loop on a database whose sql_notifications are off" do
      expect(findings_of(code, "muted([1, 2, 3])")).to match([include("subject" => "books")])
    end
  end

  # Debian has no GraphQL of version 2.2 or later, so this resolves fields in a fiber as that does.
  describe "with GraphQL's dataloader" do
    before { write("../gems/graphql-2.2.0/lib/graphql/dataloader.rb", <<~RUBY) }
      module GraphQL
        def self.spawn_job_fiber(objects, field)
          Fiber.new { field.call(objects.shift) until objects.empty? }
        end

        def self.execute(objects, field) = spawn_job_fiber(objects, field).resume

        def self.resolve(objects, name) = execute(objects, ->(object) { object.public_send(name) })
      end
    RUBY

    let(:code) { <<~RUBY }
      require "../gems/graphql-2.2.0/lib/graphql/dataloader"
      AUTHOR = ->(book) { book.author }
    RUBY

    it "finds a field that sends a query for each record" do
      findings = findings_of(code, "GraphQL.execute(Book.all.to_a, AUTHOR)")
      expect(findings).to match([include("place" => include("line" => 2), "subject" => "authors")])
    end

    describe "and fields that have no method in the project" do
      let(:code) { <<~RUBY }
        require "../gems/graphql-2.2.0/lib/graphql/dataloader"
        def books = Book.order(:id).to_a
      RUBY

      it "lists them with the project's findings, since the fix is in the project" do
        write("lib/other.rb", "def authors = Book.all.map(&:author)")
        findings_of("#{code}require './lib/other'", "[GraphQL.resolve(books, :editor), authors]")

        expect(object_protocol("report", "out.json").out.scan("No repeated queries")).to be_one
      end

      it "tells their findings apart, so that the todo entry of one excuses no other" do
        findings = findings_of(code, "%i[author editor].each { GraphQL.resolve(books, _1) }")

        expect(findings.map { |one| one["subject"] })
          .to contain_exactly("authors for author", "authors for editor")
      end
    end

    it "counts each execution by itself" do
      expect(findings_of(code, "Book.all.each { GraphQL.execute([_1], AUTHOR) }")).to eq([])
    end
  end
end
