# frozen_string_literal: true

# In a process of its own, since ActiveSupport changes core classes for every other spec.
RSpec.describe "ActiveRecord on SQLite", :rails, :subprocess do
  it "can be watched as a model class, a record and any instance" do
    output, status = run_ruby(*Subprocess::RSPEC,
                              File.expand_path("../fixtures/active_record.rb", __dir__))
    expect(output).to include("6 examples, 0 failures")
    expect(status).to be_success
  end
end
