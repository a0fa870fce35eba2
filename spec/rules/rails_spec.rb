# frozen_string_literal: true

RSpec.describe "The ready-made rule", :rails, :slow, :subprocess do
  describe "no_repeated_queries" do
    describe("in loops") { has_cases("queries.rb", "no_repeated_queries") }
    describe("in jobs") { has_cases("queries_of_jobs.rb", "no_repeated_queries") }
    describe("in raw SQL") { has_database_cases("statements.rb", "no_repeated_queries") }
  end

  describe("mails_are_delivered") { has_cases("mails.rb", "mails_are_delivered") }

  describe "no_writes_in_get_requests" do
    has_database_cases("writes.rb", "no_writes_in_get_requests")
  end

  describe "no_side_effects_in_transactions" do
    rule = description

    describe("on loopback") { has_database_cases("libraries.rb", rule) }
    describe("with queues") { has_cases("queues.rb", rule) }
    describe("under WebMock") { has_cases("stubbed.rb", rule) }
  end
end
