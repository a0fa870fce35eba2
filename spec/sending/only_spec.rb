# frozen_string_literal: true

RSpec.describe "send_to with only" do
  include Failures

  let(:db) { Target.new }

  before { ObjectProtocol.on_potential_false_positives = :raise }

  def inserting(*values) = proc { values.each { |value| db.insert(value) } }

  def insert(value) = send_to(db, :insert).with(value)

  it "passes if there is no other call of that name" do
    expect { db.insert(1) && db.commit(2) && Target.new.insert(2) }.to insert(1).only
  end

  it "fails for a call with other arguments, and shows it", :located do
    text = failure_of { expect(&inserting(1, 2)).to send_to(db, :insert).with(1).only }
    expect(text).to include("with (1) once and in no other way, but it also made 1 other call",
                            "Other calls:\n  db.insert(2)\n    argument 1: expected 1, got 2")
  end

  it "fails for a call from another sender" do
    text = failure_of do
      expect { db.insert(1) && Actor.new.act(db) { _1.insert(1) } }
        .to send_to(db, :insert).from(self).only
    end
    expect(text).to include("sent by #<Actor>")
  end

  it "still needs its own call" do
    expect(failure_of { expect(&inserting(2)).to insert(1).only }).to include("but it did not")
  end

  it "is a check by itself after at_least(0)" do
    expect(failure_of { expect(&inserting).to insert(1).at_least(0).only }).to be_nil
    expect(failure_of { expect(&inserting(2)).to insert(1).at_least(0).only }).to include("other")
  end

  it "allows the other steps of and_then, and nothing else" do
    expect(&inserting(1, 2)).to insert(1).only.and_then insert(2)
    expect(failure_of { expect(&inserting(1, 3, 2)).to insert(1).only.and_then insert(2) })
      .to include("1 other call", "insert(3)")
  end

  it "allows what is joined by and, and nothing else" do
    all = -> { insert(1).only.and(insert(2)) & insert(3).only }
    expect(&inserting(3, 2, 1)).to all.call
    expect(failure_of { expect(&inserting(3, 4, 2, 1)).to all.call }).to include("insert(4)")
  end

  it "leaves each count under and to its own send_to" do
    expect(failure_of { expect(&inserting(1, 2, 2)).to insert(1).only.and insert(2) })
      .to match(/\Aexpected the block to send :insert .* \(2\) once, but it did so twice/)
  end

  it "is not loosened by having been joined" do
    strict = insert(1).only
    expect(&inserting(1, 2)).to strict.and insert(2)
    expect(failure_of { expect(&inserting(1, 2)).to strict }).to include("1 other call")
  end

  it "is refused under not_to" do
    expect { expect { nil }.not_to insert(1).only }
      .to raise_error(ObjectProtocol::DefinitionError, /at_least\(0\)\.only/)
  end

  it "cannot be forbidden together with another" do
    expect { expect { nil }.not_to insert(1).and(insert(2)) }
      .to raise_error(ObjectProtocol::DefinitionError, /cannot go with \.and/)
  end
end
