# frozen_string_literal: true

require "yaml"
require_relative "checked_runs"

# A scratch project with ActiveRecord, in which three books have an author each.
module Lending
  include CheckedRuns

  TODO = ".object_protocol_todo.yml"
  BOOT = <<~RUBY
    require "logger"
    require "active_record"
    require "active_job"
    ActiveJob::Base.logger = nil
    ActiveJob::Base.queue_adapter = :test
    ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: ":memory:")
    ActiveRecord::Base.connection.create_table(:authors) { |table| table.string :name }
    ActiveRecord::Base.connection.create_table(:books) do |table|
      table.references :author, :editor
      table.string :title
    end
    class Author < ActiveRecord::Base; end
    class Book < ActiveRecord::Base
      belongs_to :author
      belongs_to :editor, class_name: "Author"
    end
    class PrintJob < ActiveJob::Base; end
    3.times { Book.create!(author: Author.create!, editor: Author.create!) }
    Dir["./app/**/*.rb"].sort.each { |file| require file }
  RUBY

  def write_lending
    write("lib/app.rb", BOOT)
    write("rules.rb", "")
  end

  # A file of app/ with a method for each pair of a name and its lines.
  def write_methods(path, **methods)
    texts = methods.map do |name, lines|
      "def #{name}\n#{Array(lines).map { |line| "  #{line}\n" }.join}end\n"
    end
    write("app/#{path}", texts.join("\n"))
  end

  # One test for each line of code.
  def write_tests(*lines) = write_spec(lines.map { |line| "it { #{line} }" }.join("\n"))

  def todo_entries = YAML.safe_load(read(TODO)).fetch("findings")
end
