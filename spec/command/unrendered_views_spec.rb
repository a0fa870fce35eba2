# frozen_string_literal: true

require "json"

RSpec.describe "Controller specs under the command", :rails, :slow, :subprocess do
  before { FileUtils.cp_r("#{Subprocess::ROOT}/spec/fixtures/helpdesk/.", folder) }

  def check(name, *rspec_options)
    object_protocol("check", "-f", "text", "-f", "json", "-o", name, *executable(:rspec),
                    "spec/controllers.rb", *rspec_options)
  end

  it "count the actions that rendered no view, in each format that has remarks" do
    text = check("a.json", "--tag", "~with_views").out
    others = %w[github html sarif].map { object_protocol("report", "-f", _1, "a.json").out }
    expect([text, *others])
      .to all(include("1 action rendered no view, such as TicketsController#index", "render_views"))
  end

  it "do not count an action whose view another spec has rendered" do
    check("a.json")
    expect(JSON.parse(read("a.json")).slice("tests", "tests_passed", "unrendered_actions"))
      .to eq("tests" => 3, "tests_passed" => true)
  end
end
