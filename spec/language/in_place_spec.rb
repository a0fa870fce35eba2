# frozen_string_literal: true

RSpec.describe "Written in place," do
  before do
    stub_const("Courier", Class.new { def self.dispatch(*) = :sent })
    stub_const("Ledger", Class.new { def post(*) = :posted })
  end

  def kept?(protocol, &) = protocol.satisfied_by?(&)

  describe "any_subclass_of" do
    let(:protocol) do
      ObjectProtocol.new { anyone.never_sends(:dispatch).to(any_subclass_of("Courier")) }
    end

    it("has the class itself") { expect(kept?(protocol) { Courier.dispatch }).to be(false) }

    it "has a class two levels below" do
      cyclist = Class.new(Class.new(Courier))
      expect(kept?(protocol) { cyclist.dispatch }).to be(false)
    end

    it "has a class that is made later, with a method of its own" do
      is_kept = kept?(protocol) do
        cyclist = Class.new(Courier) { def self.dispatch = :cycled }
        cyclist.dispatch
      end
      expect(is_kept).to be(false)
    end

    it "has no other class" do
      stranger = Class.new { def self.dispatch = :sent }
      expect(kept?(protocol) { stranger.dispatch }).to be(true)
    end

    it "can be bound, by class" do
      bound = ObjectProtocol.new(:couriers) { anyone.never_sends(:dispatch).to(couriers) }
        .bind(couriers: ObjectProtocol.any_subclass_of(Courier))
      expect(kept?(bound) { Class.new(Courier).dispatch }).to be(false)
    end
  end

  describe "code_in" do
    def forbidding(glob)
      ObjectProtocol.new { code_in(glob).never_sends(:post).to(any_instance_of(Ledger)) }
    end

    ["spec", "spec/language/", "./spec/*/in_place_spec.rb", "{lib,spec}/**/*.rb"].each do |glob|
      it "has the lines of #{glob}" do
        expect(kept?(forbidding(glob)) { Ledger.new.post }).to be(false)
      end
    end

    it "has no line of another folder" do
      expect(kept?(forbidding("spec/rules")) { Ledger.new.post }).to be(true)
    end

    it "can be bound" do
      protocol = ObjectProtocol.new(:specs) { specs.never_sends(:post).to(any_instance_of(Ledger)) }
      bound = protocol.bind(specs: ObjectProtocol.code_in("spec"))
      expect(kept?(bound) { Ledger.new.post }).to be(false)
    end
  end

  describe "any_instance_of(Kernel)" do
    let(:protocol) { ObjectProtocol.new { anyone.never_sends(:sleep).to(any_instance_of(Kernel)) } }

    it("sees a function") { expect(kept?(protocol) { sleep(0) }).to be(false) }

    it("sees it sent to Kernel") { expect(kept?(protocol) { Kernel.sleep(0) }).to be(false) }

    it "leaves alone an object's own method of that name" do
      cat = Class.new { def sleep = :purr }.new
      expect(kept?(protocol) { cat.sleep }).to be(true)
    end

    it "leaves the function private" do
      kept?(protocol) { @is_public = Object.new.respond_to?(:sleep) }
      expect(@is_public).to be(false)
    end
  end

  describe "a kind" do
    let(:payment) do
      ObjectProtocol.kind(:payment, readers: { amount: ->(sent) { sent.arguments.first } }) do
        anyone.sends(:post).to(any_instance_of("Ledger"))
      end
    end

    def forbidding(kind) = ObjectProtocol.new { anyone.never_sends(kind) }

    it "stands for its form" do
      expect(kept?(forbidding(payment)) { Ledger.new.post(1) }).to be(false)
    end

    it "stands for nothing else" do
      expect(kept?(forbidding(payment)) { Courier.dispatch(1) }).to be(true)
    end

    it "takes another form" do
      payment.add { anyone.sends(:dispatch).to(constant("Courier")) }
      expect(kept?(forbidding(payment)) { Courier.dispatch(1) }).to be(false)
    end

    it "is narrowed by its readers" do
      protocol = forbidding(payment.when { |sent| sent.amount > 100 })
      verdicts = [100, 101].map { |amount| kept?(protocol) { Ledger.new.post(amount) } }
      expect(verdicts).to eq([true, false])
    end

    it "can be required, in any of its forms" do
      kind = payment.add { anyone.sends(:dispatch).to(constant("Courier")) }
      protocol = ObjectProtocol.new { anyone.sends(kind) }
      verdicts = [kept?(protocol) { Courier.dispatch(1) }, kept?(protocol) { Ledger.new }]
      expect(verdicts).to eq([true, false])
    end

    it "refuses a form that is no plain line" do
      kind = ObjectProtocol.kind(:refund) { anyone.never_sends(:post).to(any_instance_of(Ledger)) }
      expect { forbidding(kind) }.to raise_error(ObjectProtocol::DefinitionError, /plain lines/)
    end

    it "refuses a reader that would hide one of every message" do
      expect { ObjectProtocol.kind(:refund, readers: { name: ->(_) {} }) { nil } }
        .to raise_error(ArgumentError, /Give the reader another name/)
    end
  end
end
