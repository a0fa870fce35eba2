# frozen_string_literal: true

RSpec.describe "What a test drops", :subprocess do
  include CheckedRuns

  # Each case is the body of a class of the project, and what a test does with that class.
  def self.check_cases(cases, rule:, parent: "Object", top: "")
    before(:context) do
      write_project
      cases.each_value.with_index do |(body, _), index|
        write("lib/case_#{index}.rb", "class Case#{index} < #{parent}; #{body}; end")
      end
      tests = cases.each_value.with_index.map do |(_, use), index|
        "def test_#{index} = Thread.new { #{use.gsub("Case", "Case#{index}")}; nil }.join"
      end
      write_test(tests.join("\n"), top: "#{top}\nDir['./lib/case_*.rb'].each { require _1 }")
      run = check("--only", rule, *minitest)
      raise run.output unless run.results["tests_passed"]

      @findings = run.findings
    ensure
      remove_project
    end

    cases.each.with_index do |(kind, (_, _, origin)), index|
      it "is #{origin ? "the #{origin}'s finding" : "no finding"} for #{kind}" do
        found = @findings.select { |finding| finding["tests"].include?("A#test_#{index}") }
        expect(found.map { |finding| finding["origin"] }).to eq([*origin])
      end
    end
  end

  describe "with a file open" do
    log = "Logger.new('a.log')"
    run = "def run = log.info('ran')"
    hostile = "Class.new(Hash) { def values = raise('called') }.new"

    cases = {
      "a log that the receiver keeps to itself" =>
        ["#{run}; private def log = @log ||= #{log}", "Case.new.run", "project"],
      "a log that the receiver has a reader for" =>
        ["#{run}; def log = @log ||= #{log}", "Case.new.run", "project"],
      "a log in a receiver that returns itself" =>
        ["def run = log && self; def log = @log ||= #{log}", "Case.new.run", "project"],
      "a log that is the last value of initialize" =>
        ["def initialize = @log = #{log}", "Case.new", "project"],
      "a log that is the last value of a writer" =>
        ["def path=(_); @log = #{log}; end", "Case.new.path = 1", "project"],
      "a log in a receiver whose delete is for a key" =>
        ["def run = (@log = #{log}) && 1; def delete(key) = key", "Case.new.run", "project"],
      "a log that the test asks for" => ["def log = @log ||= #{log}", "Case.new.log", "test"],
      "a log in a receiver that can be closed" =>
        ["def run = (@log = #{log}) && 1; def close = @log.close", "Case.new.run", "test"],
      "a log that a new object has a reader for" =>
        ["attr_reader :log; def initialize = @log = #{log}", "Case.new", "test"],
      "a log in a hash, whose own methods are not called" =>
        ["def self.get = #{hostile}.update(log: #{log})", "Case.get", "test"]
    }
    check_cases(cases, rule: "files_are_closed", top: "require 'logger'")
  end

  describe "with a mail undelivered", :rails, :slow do
    mail = "ClubMailer.welcome"
    top = <<~RUBY
      require "logger"
      require "active_record"
      require "action_mailer"
      ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: "clubs.db")
      ActiveRecord::Base.connection.create_table(:clubs)
      Club = Class.new(ActiveRecord::Base) { self.table_name = "clubs" }
      class ClubMailer < ActionMailer::Base; def welcome = nil; end
    RUBY

    cases = {
      "a callback's block" => ["after_create_commit { #{mail} }", "Case.create!", "project"],
      "a callback's method" =>
        ["after_save :greet; def greet = #{mail}", "Case.new.save", "project"],
      "a validation" => ["validate { #{mail} }", "Case.new.valid?", "project"],
      "a writer" => ["def guest=(_); #{mail}; end", "Case.new(guest: 1)", "project"],
      "a method that the test calls" => ["def greet = #{mail}", "Case.new.greet", nil],
      "a method that the test tries" => ["def greet = #{mail}", "Case.new.try(:greet)", nil],
      "the test's own loop" =>
        ["def greet = #{mail}",
         "Case.create!; Case.all.each(&:greet); Case.find_each(&:greet)", nil],
      "a method that the test calls on a relation" =>
        ["def self.greet = #{mail}", "Case.all.greet", nil],
      "a scope" => ["scope :greet, -> { #{mail} }", "Case.greet", nil]
    }
    check_cases(cases, rule: "mails_are_delivered", parent: "Club", top:)
  end
end
