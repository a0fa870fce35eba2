# frozen_string_literal: true

RSpec.describe "The near misses of send_to" do
  include Failures

  let(:db) { Target.new }

  # The arguments of each near miss, as the report lists them.
  def shown(matcher, calls)
    text = failure_of { expect { calls.each { |arguments| db.insert(*arguments) } }.to matcher }
    text.scan(/^  \S.*\.insert\((.*)\)$/).flatten
  end

  def insert(...) = send_to(db, :insert).with(...)

  it "begin with the nearest of thirty" do
    calls = Array.new(29) { |number| ["cache warm #{number}"] } << ["git clone --deep"]
    expect(shown(insert("git clone"), calls).first).to eq('"git clone --deep"')
  end

  it "begin with the nearest of hundreds, and count the rest", :heavy do
    text = failure_of { expect { 500.times { db.insert(_1) } }.to insert(600) }
    expect(text).to match(/Near misses:\n  \S+\.insert\(499\)/).and end_with("and 490 more")
  end

  it "put fewer differences first" do
    expect(shown(insert(1, 2, 3), [[2, 3, 4], [1, 3, 4], [1, 2, :other]]))
      .to eq(["1, 2, :other", "1, 3, 4", "2, 3, 4"])
  end

  it "take one extra argument for one difference" do
    expect(shown(insert(1, 2, 3), [[1, :b, :c], [0, 1, 2, 3]]).first).to eq("0, 1, 2, 3")
  end

  it "look inside a hash" do
    calls = [[nil], [{ id: 8, name: "Bob" }], [{ id: 7, name: "Bob" }]]
    expect(shown(insert({ id: 7, name: "Ann" }), calls))
      .to match([/7.*Bob/, /8.*Bob/, "nil"])
  end

  it "look inside hash_including" do
    calls = [[{ id: 8, name: "Bob" }], [{ id: 7, name: "Bob", age: 1 }]]
    expect(shown(insert(hash_including(id: 7, name: "Ann")), calls).first).to match(/7.*Bob/)
  end

  it "put the right arguments from the wrong sender first" do
    actor = Actor.new
    text = failure_of do
      expect { actor.act(db) { _1.insert(2) } && db.insert(1) }.to insert(1).from(actor)
    end
    expect(text).to match(/insert\(1\).*insert\(2\)/m)
  end

  describe "each have the project's frames", :located do
    def save(value) = db.insert(value)
    def import(value) = save(value)

    def frames(line)
      callers = [method(:save), method(:import)].map { |one| one.source_location.join(":") }
      "at #{callers.first}\n    from #{callers.last}\n    from #{__FILE__}:#{line}"
    end

    it "for other arguments" do
      expect(failure_of { expect { import(2) }.to insert(1) }).to include(frames(__LINE__))
    end

    it "for another outcome" do
      matcher = insert(1).returning(2)
      expect(failure_of { expect { import(1) }.to matcher }).to include(frames(__LINE__))
    end

    it "under only" do
      matcher = insert(1).only
      expect(failure_of { expect { save(1) && import(2) }.to matcher }).to include(frames(__LINE__))
    end
  end
end
