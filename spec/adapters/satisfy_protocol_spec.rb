# frozen_string_literal: true

require "rspec/matchers/fail_matchers"

RSpec.describe "satisfy_protocol" do
  include TwoParticipants
  include RSpec::Matchers::FailMatchers

  let(:checked) { protocol { a.sends(:x).to(b) } }

  it("passes") { expect(&playing("x")).to satisfy_protocol(checked) }
  it("can be negated") { expect(&playing("y")).not_to satisfy_protocol(checked) }
  it("fails with the report") {
    expect { expect(&playing("y")).to satisfy_protocol(checked) }
      .to fail_including("a.sent(:y).to(b)")
  }

  it "composes with change, and runs the block once" do
    runs = 0
    counting = proc do
      runs += 1
      playing("x").call
    end
    expect(&counting)
      .to satisfy_protocol(checked).and change { runs }.by(1)
  end

  it "composes after raise_error" do
    expect { playing("x").call || raise(IOError) }
      .to raise_error(IOError).and satisfy_protocol(checked)
  end

  it "composes before raise_error" do
    expect { playing("x").call || raise(IOError) }
      .to satisfy_protocol(checked).and raise_error(IOError)
  end

  it "can fail beside a raise_error that passes" do
    expect { expect { raise IOError }.to raise_error(IOError).and satisfy_protocol(checked) }
      .to fail_including("<empty execution>")
  end

  it "refuses a value", :ill_typed do
    expect { expect(1).to satisfy_protocol(checked) }.to raise_error(ArgumentError, /with braces/)
  end
end
