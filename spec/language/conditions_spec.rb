# frozen_string_literal: true

RSpec.describe "A condition that gives a value" do
  include TwoParticipants

  let(:once_for_each_parity) do
    protocol do
      for_each(:parity) do
        a.sends(:x).to(b).once.when(giving: the(:parity)) { |sent| sent.arguments.first % 2 }
      end
    end
  end

  it "sets a variable" do
    expect(once_for_each_parity.satisfied_by?(&playing("x(1) x(2)"))).to be(true)
  end

  it "groups the messages that give the same" do
    expect(once_for_each_parity.satisfied_by?(&playing("x(1) x(3)"))).to be(false)
  end

  it "does not fit when the value does not match" do
    large = protocol { a.sends(:x).to(b).when(giving: 10..) { |sent| sent.arguments.first } }
    expect(large.satisfied_by?(&playing("x(9)"))).to be(false)
  end

  it "is printed" do
    expect(once_for_each_parity.to_s).to include(".when(giving: the(:parity)) {")
  end

  it "keeps its variable when it is included" do
    included = once_for_each_parity
    expect(protocol { include(included) }.satisfied_by?(&playing("x(1) x(3)"))).to be(false)
  end
end
