# frozen_string_literal: true

RSpec.describe "A repeated query", :rails, :slow, :subprocess do
  before(:context) { @findings = RuleCases.findings_of("notes.rb", "no_repeated_queries") }

  def findings_in(name) = @findings.select { |one| one["tests"].include?("Notes#test_#{name}") }

  %w[a_validation dependent touch a_loop_that_writes a_fixed_list].each do |name|
    it "is a note for #{name.tr("_", " ")}" do
      expect(findings_in(name).map { |one| one["severity"] }.uniq).to eq(["note"])
    end
  end

  it "is a note where the loop is Rails' own, as in collection << records" do
    expect(findings_in("adding_to_a_collection"))
      .to match([include("severity" => "note", "notes" => include(/as it stores each record/))])
  end

  it "advises a job, and no includes, for the records that Rails stores one by one" do
    expect(findings_in("adding_to_a_collection").map { |one| one["advice"] })
      .to match([/store them in a job/])
  end

  it "is an error in a job" do
    expect(findings_in("a_job").map { |one| one["severity"] }.uniq).to eq(["error"])
  end

  it "comes first in a page, though a job repeats it more" do
    expect(@findings.first["tests"]).to eq(["Notes#test_a_page"])
  end
end
