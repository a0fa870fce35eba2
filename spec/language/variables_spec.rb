# frozen_string_literal: true

RSpec.describe "A variable" do
  include TwoParticipants

  def handing_on(&pattern) = protocol do
    a.sends(:x).to(b).returning(the(:id))
    a.sends(:y).to(b).with(instance_exec(&pattern))
  end

  {
    "by itself" => [proc { the(:id) }, ->(id) { id }],
    "deep in arrays and hashes" =>
      [proc { [{ ids: [0, the(:id)] }] }, ->(id) { [{ ids: [0, id] }] }],
    "in hash_including" => [proc { hash_including(id: the(:id)) }, ->(id) { { id:, more: 1 } }],
    "in having_attributes" => [proc { having_attributes(first: the(:id)) }, ->(id) { id..9 }]
  }.each do |place, (pattern, wrap)|
    it "#{place} takes the same value" do
      expect(verdict(handing_on(&pattern)) { |b| b.y(wrap[b.x(1)]) }).to be(true)
    end

    it "#{place} takes no other" do
      expect(verdict(handing_on(&pattern)) { |b| b.y(wrap[b.x(1) + 1]) }).to be(false)
    end
  end

  describe "is the same for" do
    let(:checked) { handing_on { the(:id) } }

    it("an equal string") { expect(verdict(checked) { |b| b.y(b.x(+"a").dup) }).to be(true) }
    it("the very object, which has no eql? of its own") {
      expect(verdict(checked) { |b| b.y(b.x(Object.new)) }).to be(true)
    }
    it("a BasicObject") { expect(verdict(checked) { |b| b.y(b.x(BasicObject.new)) }).to be(true) }
    it("a copy of a string as it was when sent") {
      result = verdict(checked) do |b|
        b.x(+"a") << "b"
        b.y("a")
      end
      expect(result).to be(true)
    }
  end

  describe "differs for" do
    let(:checked) { handing_on { the(:id) } }

    it("a number that is only ==") {
      result = verdict(checked) do |b|
        b.x(1)
        b.y(1.0)
      end
      expect(result).to be(false)
    }
    it("another plain object") {
      result = verdict(checked) do |b|
        b.x(Object.new)
        b.y(Object.new)
      end
      expect(result).to be(false)
    }
  end

  it "is set only by a value that fits its pattern" do
    checked = protocol do
      a.sends(:x).to(b).with(the(:id, String))
      a.sends(:y).to(b).with(the(:id))
    end
    result = verdict(checked) do |b|
      b.x(1)
      b.y(1)
    end
    expect(result).to be(false)
  end

  it "needs one value where it stands twice in a message" do
    expect(verdict(protocol { a.sends(:x).to(b).with(the(:id), the(:id)) }) { |b| b.x(1, 2) })
      .to be(false)
  end

  it "raises when a matcher offers it several values" do
    checked = handing_on { include(the(:id)) }
    expect { checked.satisfied_by?(&as_a { |b| b.y([2, b.x(1)]) }) }
      .to raise_error(ObjectProtocol::DefinitionError, /several values/)
  end

  describe "for a participant" do
    let(:b) { ObjectProtocol.any_instance_of(Target) }
    let(:checked) do
      protocol do
        a.sends(:lock).to(the(b))
        a.sends(:unlock).to(the(b))
      end
    end

    it("is one of its objects") {
      expect(verdict(checked) { Target.new.tap(&:lock).unlock }).to be(true)
    }
    it("is not two of them") {
      expect(verdict(checked) { Target.new.lock || Target.new.unlock }).to be(false)
    }

    it "may be a value too" do
      passing = protocol do
        a.sends(:lock).to(the(b))
        a.sends(:x).to(b).with(the(b))
      end
      expect(verdict(passing) { Target.new.tap(&:lock).x(Target.new) }).to be(false)
    end

    it "tells one note delivered twice from two notes delivered once" do
      each_once = protocol do
        for_each(b) do
          a.sends(:start).to(b)
          a.sends(:deliver).to(b).once
        end
      end
      result = verdict(each_once) do
        Array.new(2) { Target.new.tap(&:start) }.first.tap(&:deliver).deliver
      end
      expect(result).to be(false)
    end
  end

  {
    "used once" => [/used only once/, proc { a.sends(:x).to(b).with(the(:id)) }],
    "used in two members of one_of" => [/never used twice/, proc {
      one_of { %i[x y].each { a.sends(_1).to(b).with(the(:id)) } }
    }],
    "used once in a round" => [/used only once/, proc {
      repeatedly { a.sends(:x).to(b).with(the(:id)) }
    }],
    "that is not fixed, in never_sends" => [/no value in never_sends/, proc {
      a.never_sends(:y).to(b).with(the(:id))
    }],
    "shared by the order and a rule" => [/is shared/, proc do
      a.sends(:x).to(b).with(the(:id)).twice
      outside(a.sends(:tx).to(b)) { a.sends(:y).to(b).with(the(:id)).twice }
    end],
    "that stands in no expectation" => [/stands where no value is compared/, proc {
      the(:id)
      a.sends(:x).to(b)
    }],
    "named by a string" => [/needs a Symbol/, proc { the("id") }]
  }.each do |kind, (text, definition)|
    it "#{kind} is refused, with its line", :ill_typed, :located do
      message = match(text).and(include("variables_spec.rb:"))
      expect { protocol(&definition) }.to raise_error(ObjectProtocol::DefinitionError, message)
    end
  end
end
