# frozen_string_literal: true

RSpec.describe "A job in a commit callback, with two databases", :rails, :slow, :subprocess do
  before(:context) do
    @findings = RuleCases.findings_of("two_databases.rb", "no_side_effects_in_transactions")
  end

  it "is found only while the other database's transaction is open" do
    expect(@findings.map { |one| one.values_at("summary", "tests") })
      .to match([[start_with("enqueued CardJob"), ["TwoDatabases#test_inside"]]])
  end

  it "names that transaction, and does not advise the callback that it is already in" do
    lines = File.readlines("#{RuleCases::FOLDER}/two_databases.rb")
    number = lines.index { |line| line.include?("Entry.transaction") } + 1
    advice = @findings.first["advice"]
    expect(advice).to include("began at two_databases.rb:#{number} stays open")
    expect(advice).not_to include("Move it to after_commit")
  end
end
