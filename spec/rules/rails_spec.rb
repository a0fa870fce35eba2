# frozen_string_literal: true

RSpec.describe "The ready-made rule", :rails, :slow, :subprocess do
  describe "no_repeated_queries" do
    describe("in loops") { has_cases("queries.rb", "no_repeated_queries") }
    describe("in jobs") { has_cases("queries_of_jobs.rb", "no_repeated_queries") }
    describe("in raw SQL") { has_database_cases("statements.rb", "no_repeated_queries") }
  end

  describe("mails_are_delivered") { has_cases("mails.rb", "mails_are_delivered") }

  describe "no_commit_before_save" do
    has_cases("commits.rb", "no_commit_before_save")

    it "names the line of the earlier write" do
      lines = File.readlines("#{RuleCases::FOLDER}/commits.rb")
      line = lines.index { |text| text.include?("member.teams <<") } + 1
      finding = @findings.find { |one| one["message"] == "update" }
      expect(finding).to include("earlier" => include("path" => "commits.rb", "line" => line),
                                 "notes" => [start_with("after commits.rb:#{line}, which ran")])
    end
  end

  describe "no_writes_in_get_requests" do
    has_database_cases("writes.rb", "no_writes_in_get_requests")
  end

  describe "no_side_effects_in_transactions" do
    rule = description

    describe("on loopback") { has_database_cases("libraries.rb", rule) }
    describe("with queues") { has_cases("queues.rb", rule) }
    describe("under WebMock") { has_cases("stubbed.rb", rule) }
    describe("with a library that is added") { has_cases("added.rb", rule) }
  end
end
