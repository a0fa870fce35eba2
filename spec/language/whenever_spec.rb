# frozen_string_literal: true

RSpec.describe "whenever" do
  include TwoParticipants

  let(:unlocking) do
    protocol do
      whenever(a.sends(:lock).to(b).with(the(:row))) { a.sends(:unlock).to(b).with(the(:row)) }
    end
  end

  let(:guarded) do
    protocol do
      whenever(a.sends(:unlock).to(b), up_to: a.sends(:lock).to(b)) { a.never_sends(:insert).to(b) }
    end
  end

  def holds?(checked, trace)
    live = checked.satisfied_by?(&playing(trace))
    expect(checked.satisfied_by?(ObjectProtocol.record(a:, b:, &playing(trace)))).to be(live)
    live
  end

  it("holds for interleaved values") {
    expect(holds?(unlocking, "lock(1) lock(2) unlock(1) unlock(2)")).to be(true)
  }
  it("fails for one that is left") {
    expect(holds?(unlocking, "lock(1) lock(2) unlock(1)")).to be(false)
  }
  it("does not look back") { expect(holds?(unlocking, "unlock(1) lock(1)")).to be(false) }
  it("begins when the call has ended") {
    expect(holds?(unlocking, "lock(1)[unlock(1)]")).to be(false)
  }
  it("needs a call") { expect(holds?(unlocking, "x")).to be(false) }
  it("ends at up_to") { expect(holds?(guarded, "unlock lock insert")).to be(true) }
  it("holds until then") { expect(holds?(guarded, "unlock insert lock")).to be(false) }

  it "is printed as it was written" do
    expect(guarded.to_s).to include("whenever(a.sends(:unlock).to(b), up_to: " \
                                    "a.sends(:lock).to(b)) do")
  end

  it "is drawn" do
    expect(guarded.to_mermaid)
      .to include("loop whenever unlock, up to lock\n    p1->>p2: unlock\n    p1-xp2: [never] " \
                  "insert")
  end

  it "is explained by the call that it follows" do
    matcher = be_satisfied_by(&playing("lock(7)"))
    matcher.matches?(unlocking)
    expect(matcher.failure_message).to match(/after +a.sent\(:lock\).to\(b\).with\(7\)/)
  end

  describe "with before_dropping" do
    def returning_to_the_pool(&lines)
      protocol do
        call = a.sends(:lock).to(b).with(the(:row))
        whenever(call, before_dropping: the(:row)) { instance_exec(&lines) }
      end
    end

    let(:owing) { returning_to_the_pool { a.sends(:unlock).to(b).with(the(:row)) } }

    it("is met within a block") { expect(holds?(owing, "lock(1) unlock(1)")).to be(true) }
    it("is due when a block ends") { expect(holds?(owing, "lock(1)")).to be(false) }
    it("is printed") { expect(owing.to_s).to include("before_dropping: the(:row))") }
    it("is drawn") { expect(owing.to_plantuml).to match(/whenever lock, before the.*is dropped/) }

    it "refuses a block that is not one plain line" do
      expect { returning_to_the_pool { a.sends(:unlock).to(b).with(the(:row)).twice } }
        .to raise_error(ObjectProtocol::DefinitionError, /needs one plain sends/)
    end

    it "refuses what is not a variable of the call" do
      expect { protocol { whenever(a.sends(:x).to(b), before_dropping: b) { a.sends(:y).to(b) } } }
        .to raise_error(ObjectProtocol::DefinitionError, /needs a variable of the call/)
    end

    it "refuses other lines beside it" do
      included = owing
      beside = proc do
        include(included)
        a.sends(:x).to(b)
      end
      expect { protocol(&beside) }
        .to raise_error(ObjectProtocol::DefinitionError, /a protocol of its own/)
    end
  end

  it "can ask that no block was passed" do
    bare = protocol { a.sends(:x).to(b).without_block }
    expect([holds?(bare, "x"), holds?(bare, "x[y]")]).to eq([true, false])
  end
end
