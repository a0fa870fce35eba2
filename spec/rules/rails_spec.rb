# frozen_string_literal: true

RSpec.describe "The ready-made rule", :rails, :slow, :subprocess do
  describe("no_repeated_queries") { has_cases("queries.rb", "no_repeated_queries") }
  describe("no_writes_in_get_requests") { has_cases("writes.rb", "no_writes_in_get_requests") }

  describe "no_side_effects_in_transactions" do
    describe("on loopback") { has_cases("libraries.rb", "no_side_effects_in_transactions") }
    describe("under WebMock") { has_cases("stubbed.rb", "no_side_effects_in_transactions") }
  end
end
