# frozen_string_literal: true

require "object_protocol/rspec"
require "tempfile"

Closing = ObjectProtocol.new(:file, title: "Each temporary file is closed") do
  for_each(file) do
    anyone.sends(:write).to(file).at_least(0)
    anyone.sends(:close, :close!).to(file).at_least(:once)
  end
end

RSpec.describe Tempfile do
  let(:closing) { Closing.bound_to(file: ObjectProtocol.any_instance_of(Tempfile)) }
  let(:files) { Array.new(2) { Tempfile.new } }

  after { files.each(&:close!) }

  def write_all = files.each { |file| file.write("text") }

  it "closes each file that it has written to" do
    expect(closing).to be_satisfied_by { write_all.each(&:close) }
  end

  it "catches one file closed twice and the other never" do
    expect(closing).not_to be_satisfied_by { write_all.first.tap(&:close).close }
  end

  it "catches a write after the close, though its error is swallowed" do
    expect(closing).not_to be_satisfied_by do
      write_all.each(&:close)
      write_all
    rescue IOError
      nil
    end
  end
end
