# frozen_string_literal: true

RSpec.describe "A draft of a real program" do
  let(:db) { Target.new }
  let(:till) do
    Class.new do
      def initialize(db) = @db = db
      def sell(name) = save(name)
      def save(name) = @db.insert(name, copies: name.size)
      def pay(token) = @db.commit(@db.start(token))
    end.new(db)
  end

  def execution(&) = ObjectProtocol.record(till:, db:, &)

  def drafted(source) = eval(source) # rubocop:disable Security/Eval

  it "leaves out a message to oneself, and keeps what was sent during it" do
    expect(execution { till.sell("pot") }.to_ruby.lines.grep(/sends/))
      .to eq([%(  till.sends(:insert).to(db).with("pot", copies: 3)\n)])
  end

  it "brings it back with self_sends" do
    expect(execution { till.sell("pot") }.to_ruby(self_sends: true))
      .to include(%(till.sends(:save).to(till).with("pot").during do))
  end

  %i[to_mermaid to_plantuml].each do |method|
    it("leaves it out of #{method}") {
      expect(execution { till.sell("pot") }.public_send(method)).not_to include("save")
    }
    it("brings it back in #{method}") {
      expect(execution { till.sell("pot") }.public_send(method, self_sends: true))
        .to include("save")
    }
  end

  it "holds for other data without literals" do
    expect(drafted(execution { till.sell("pot") }.to_ruby(literals: false)))
      .to be_satisfied_by(execution { till.sell("kettle") })
  end

  it "writes a variable for a string that is returned and passed on" do
    expect(execution { till.pay("t1") }.to_ruby)
      .to match(/returning\(the\((:\w+), String\)\)\n.*commit.*with\(the\(\1\)\)/)
  end

  it "writes none for a number" do
    expect(execution { till.pay(1) }.to_ruby).not_to include("the(")
  end
end
