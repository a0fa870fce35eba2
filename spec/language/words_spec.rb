# frozen_string_literal: true

RSpec.describe "The language" do
  include TwoParticipants

  describe "several names" do
    it("take either") { expect(verdict(protocol { a.sends(:x, :y).to(b) }, &:y)).to be(true) }
    it("are counted together") {
      expect(verdict(protocol { a.sends(:x, :y).to(b).once }) { |b| b.x || b.y }).to be(false)
    }
    it("are each forbidden") {
      expect(verdict(protocol { a.never_sends(:x, :y).to(b) }, &:y)).to be(false)
    }
    it("serve have_message") { expect(recording { |b| b.y(1) }).to have_message(:x, :y).with(1) }
  end

  describe "on_behalf_of" do
    let(:checked) { protocol { on_behalf_of(a).sends(:x).to(b) } }

    it("is the participant") { expect(verdict(checked) { |b| b.x(1) }).to be(true) }
    it("is its helper") { expect(verdict(checked) { |b| Actor.new.act { b.x } }).to be(true) }
    it("is no helper on another thread") {
      expect(verdict(checked) { |b| Thread.new { Actor.new.act { b.x } }.join }).to be(false)
    }
    it("is nobody after the call has returned") {
      expect(checked).not_to be_satisfied_by { a.act { nil } || b.x }
    }
  end

  describe "when" do
    it "asks at the moment of sending" do
      open = false
      checked = protocol { a.sends(:x).to(b).when { open } }
      script = as_a do |b|
        open = true
        b.x(1)
        open = false
      end
      expect(checked).to be_satisfied_by(&script)
    end

    it "does not fit when it is false" do
      expect(protocol { a.sends(:x).to(b).when { |message| message.arguments == [2] } })
        .not_to be_satisfied_by(&playing("x(1)"))
    end

    it "runs unwatched" do
      checked = protocol do
        a.sends(:x).to(b).when { |message| message.receiver.y(true) }
        anyone.never_sends(:y).to(b)
      end
      expect(checked).to be_satisfied_by(&playing("x"))
    end

    it "is given the block" do
      given = proc {}
      expect(protocol { a.sends(:x).to(b).when { |message| message.block.equal?(given) } })
        .to be_satisfied_by(&as_a { |b| b.x(&given) })
    end

    it "is refused afterwards" do
      checked = protocol { a.sends(:x).to(b).when { true } }
      expect { checked.satisfied_by?(recording(&:x)) }
        .to raise_error(ObjectProtocol::DefinitionError, /Check the block live/)
    end
  end

  describe "include" do
    let(:locking) do
      ObjectProtocol.new(:user, :b) do
        %i[lock unlock].each { |name| user.sends(name).to(b).with(the(:row)) }
      end
    end
    let(:checked) do
      protocol do
        a.sends(:start).to(b)
        include(locking, user: a)
      end
    end

    it("takes the lines, under their new names") {
      expect(checked).to be_satisfied_by(&playing("start lock(1) unlock(1)"))
    }
    it("puts them in its own place") {
      expect(checked).not_to be_satisfied_by(&playing("lock(1) unlock(1) start"))
    }

    it "keeps each inclusion's variables apart" do
      expect(protocol { 2.times { include locking, user: a } })
        .to be_satisfied_by(&playing("lock(1) unlock(1) lock(2) unlock(2)"))
    end

    it "keeps the lines in order inside in_any_order" do
      expect(protocol { in_any_order { include locking, user: a } })
        .not_to be_satisfied_by(&playing("unlock(1) lock(1)"))
    end

    it "is still RSpec's matcher for anything else" do
      expect(verdict(protocol { a.sends(:x).to(b).with(include(2)) }) { |b| b.x([1, 2]) })
        .to be(true)
    end

    it "names a participant that is lacking" do
      expect { protocol { include locking } }
        .to raise_error(ObjectProtocol::DefinitionError, /needs a participant :user/)
    end

    it "refuses a protocol with a rule inside a group" do
      ruled = ObjectProtocol.new(:a, :b) { outside(a.sends(:tx).to(b)) { a.never_sends(:x).to(b) } }
      expect { protocol { one_of { include ruled } } }
        .to raise_error(ObjectProtocol::DefinitionError, /cannot be inside one_of/)
    end
  end

  describe "a new word" do
    def the(value) = value + 1

    it "gives way to a participant" do
      expect(ObjectProtocol.new(:outside) { anyone.sends(:x).to(outside) }.bind(outside: b))
        .to be_satisfied_by { b.x }
    end

    it "gives way to a helper" do
      expect(protocol { a.sends(:x).to(b).with(the(1)) }).to be_satisfied_by(&playing("x(2)"))
    end
  end

  describe "within" do
    def later(trace) = playing(trace).then do |script|
      proc {
        @thread = Thread.new do
          sleep(0.02)
          script.call
        end
      }
    end

    after { @thread&.join }

    it "sees a message that comes after the block, and then stops waiting" do
      expect(protocol { a.sends(:x).to(b) }).to be_satisfied_by(&later("x")).within(3_600)
    end

    it "fails when the time is up" do
      expect(protocol { a.sends(:x).to(b) }.satisfied_by?(within: 0.01) { nil }).to be(false)
    end

    it "waits on for a protocol that only forbids" do
      expect(protocol { a.never_sends(:x).to(b) }.satisfied_by?(within: 0.5, &later("x")))
        .to be(false)
    end

    it "is refused for a recorded execution" do
      expect { protocol { a.sends(:x).to(b) }.satisfied_by?(recording(&:x), within: 1) }
        .to raise_error(ArgumentError, /has ended/)
    end

    it "needs a number of seconds" do
      expect { protocol { a.sends(:x).to(b) }.satisfied_by?(within: -1) { nil } }
        .to raise_error(ArgumentError, /number of seconds/)
    end
  end
end
