# frozen_string_literal: true

RSpec.describe "send_to" do
  include Failures

  before do
    stub_const("Gateway", Class.new do
      def authorize(*, **) = :token
      def capture(*) = settle
      def refund = raise(IOError, "offline")
      def retry_capture = capture
      def outranks?(other) = rank > other.rank
      def self.reset = nil

      protected

      def rank = 1

      private

      def settle = :settled
    end)
    stub_const("Checkout", Struct.new(:gateway) do
      def pay = gateway.capture(gateway.authorize(30, currency: "EUR"))
    end)
  end

  let(:gateway) { Gateway.new }
  let(:checkout) { Checkout.new(gateway) }

  it "passes for one call, and lets the real method run" do
    result = nil
    expect { result = checkout.pay }.to send_to(gateway, :capture).with(:token)
    expect(result).to eq(:settled)
  end

  it "fails for none", :located do
    expect(failure_of { expect { nil }.to send_to(gateway, :capture) })
      .to start_with("expected the block to send :capture to gateway once, but it did not")
  end

  it "fails for two, and gives the line of each", :located do
    line = __LINE__ + 1
    text = failure_of { expect { 2.times { gateway.capture } }.to send_to(gateway, :capture) }
    expect(text).to include("but it did so twice", "gateway.capture\n    at #{__FILE__}:#{line}")
  end

  it "does not count calls with other arguments" do
    expect { [1, 2].each { gateway.capture(_1) } }.to send_to(gateway, :capture).with(2)
  end

  it "shows those as near misses", :located do
    text = failure_of do
      expect { checkout.pay }.to send_to(gateway, :authorize).with(30, currency: "USD")
    end
    expect(text).to include("Near misses:", 'gateway.authorize(30, currency: "EUR")', '"USD"')
  end

  it "names no participant that the test did not write", :located do
    text = failure_of { expect { nil }.to send_to(checkout.gateway, :capture).from(checkout) }
    expect(text).to include("to checkout.gateway from checkout")
  end

  { once: 1, twice: 2, thrice: 3 }.each do |word, count|
    it "takes .#{word}" do
      expect { count.times { checkout.pay } }.to send_to(gateway, :capture).public_send(word)
    end
  end

  it "takes at_least" do
    expect { 3.times { checkout.pay } }.to send_to(gateway, :capture).at_least(:twice)
  end

  it "takes a sender" do
    expect { checkout.pay }.to send_to(gateway, :capture).from(checkout)
  end

  it "says who sent it, if another did", :located do
    expect(failure_of { expect { checkout.pay }.to send_to(gateway, :capture).from(gateway) })
      .to include("sent by #<Checkout>")
  end

  it "takes a return value" do
    expect(failure_of { expect { checkout.pay }.to send_to(gateway, :capture).returning(:lost) })
      .to include("returning :lost", ":settled")
  end

  it "takes an error, with raise_error" do
    expect { gateway.refund }.to send_to(gateway, :refund).raising(IOError).and raise_error(IOError)
  end

  it "counts the receiver's calls to itself" do
    expect { gateway.retry_capture }.to send_to(gateway, :capture)
  end

  it "runs the block once under .and" do
    runs = 0
    expect { runs += 1 if checkout.pay }
      .to send_to(gateway, :capture).and send_to(gateway, :authorize).and change { runs }.by(1)
  end

  describe "takes for its receiver" do
    it("a class") { expect { Gateway.reset }.to send_to(Gateway, :reset) }

    it "a double" do
      device = double(write: nil)
      expect { device.write(1) }.to send_to(device, :write).with(1)
    end

    it "any instance" do
      expect { checkout.pay }.to send_to(ObjectProtocol.any_instance_of(Gateway), :capture)
    end

    it "any instance, though one of them is named as the sender" do
      expect { gateway.retry_capture }
        .to send_to(ObjectProtocol.any_instance_of(Gateway), :capture).from(gateway)
    end
  end

  describe "with and_then" do
    it "passes in that order, across objects" do
      expect { checkout.pay }.to send_to(checkout, :pay).and_then send_to(gateway, :capture)
    end

    it "fails in the other, and shows the calls as they came" do
      text = failure_of do
        expect { checkout.pay }.to send_to(gateway, :capture).and_then send_to(gateway, :authorize)
      end
      expect(text).to match(/1\. send :capture.*2\. send :authorize.*authorize\(30.*capture\(/m)
    end

    it "can ask for the same call twice" do
      expect { 2.times { gateway.capture } }
        .to send_to(gateway, :capture).and_then send_to(gateway, :capture)
    end
  end

  describe "under not_to" do
    it("passes for no call") { expect { gateway.authorize }.not_to send_to(gateway, :capture) }

    it "passes for other arguments" do
      expect { gateway.capture(1) }.not_to send_to(gateway, :capture).with(2)
    end

    it "fails for a call", :located do
      expect(failure_of { expect { checkout.pay }.not_to send_to(gateway, :capture) })
        .to start_with("expected the block not to send :capture to gateway, but it did so once")
    end

    it "does not give the block's own names to the receiver" do
      seen = []
      expect { seen << gateway }.not_to send_to(gateway.dup, :capture)
      expect(seen).to eq([gateway])
    end
  end

  describe "for a method that is not public" do
    it("sees a private one") { expect { checkout.pay }.to send_to(gateway, :settle) }

    it "forbids a private one" do
      text = failure_of { expect { checkout.pay }.not_to send_to(gateway, :settle) }
      expect(text).to include("once")
    end

    it "leaves it private" do
      expect { expect { gateway.settle }.to raise_error(NoMethodError, /private/) }
        .not_to send_to(gateway, :settle)
    end

    it "sees a protected one, which a sibling may still call" do
      expect { Gateway.new.outranks?(gateway) }.to send_to(gateway, :rank)
    end

    it "sees one of Kernel's" do
      expect { gateway.instance_eval { sleep(0) } }.to send_to(gateway, :sleep).with(0)
    end

    it "sees one of Kernel's, though the object has a method_missing" do
      expect { sleep(0) }.to send_to(self, :sleep).with(0)
    end

    it "counts once what a proxy's method_missing gets by a name of Kernel's" do
      proxy = Class.new { def method_missing(name, *) = name }.new # rubocop:disable Style/MissingRespondToMissing
      expect { proxy.open("x") }.to send_to(proxy, :open).with("x").returning(:open)
    end

    it "sees a stub of warn, though it cannot watch Ruby's own" do
      allow(gateway).to receive(:warn)
      expect { gateway.instance_eval { warn("old") } }.to send_to(gateway, :warn).with("old")
    end

    it "sees it on any instance" do
      expect { checkout.pay }.to send_to(ObjectProtocol.any_instance_of(Gateway), :settle)
    end

    it "sees it in a protocol too" do
      protocol = ObjectProtocol.new(:bank) { bank.sends(:settle).to(bank) }
      expect(protocol.bind(bank: gateway)).to(be_satisfied_by { checkout.pay })
    end

    it "is watched by a protocol's optional line too" do
      protocol = ObjectProtocol.new(:bank) do
        one_of do
          bank.sends(:settle).to(bank)
          bank.sends(:capture).to(bank)
        end
      end
      expect(protocol.bind(bank: gateway)).to be_satisfied_by { checkout.pay }
    end
  end

  describe "refuses", :ill_typed do
    {
      "a misspelt method" =>
        [proc { expect { nil }.to send_to(gateway, :captrue) }, "did you mean :capture?"],
      "a misspelt method under not_to" =>
        [proc { expect { nil }.not_to send_to(gateway, :captrue) }, "did you mean :capture?"],
      "a misspelt private method" =>
        [proc { expect { nil }.not_to send_to(gateway, :setle) }, "did you mean :settle?"],
      "a misspelt method with at_most" =>
        [proc { expect { nil }.to send_to(gateway, :captrue).at_most(1) }, "mean :capture?"],
      "a class for its instances" =>
        [proc { expect { nil }.not_to send_to(Gateway, :capture) }, "any_instance_of(Gateway)"],
      "a value" => [proc { expect(1).not_to send_to(gateway, :capture) }, "Write expect { ... }"],
      "a count under not_to" =>
        [proc { expect { nil }.not_to send_to(gateway, :capture).twice }, "cannot have a count"],
      "an order under not_to" =>
        [proc { expect { nil }.not_to send_to(gateway, :a).and_then(send_to(gateway, :b)) },
         "cannot go with and_then"],
      "arguments after the name" => [proc { send_to(gateway, :capture, 1) }, "go in .with"],
      "the name first" => [proc { send_to(:capture, gateway) }, "the receiver and then"],
      "a block" => [proc { send_to(gateway, :capture).with(1) { nil } }, "would be ignored"],
      "a stub" => [proc { send_to(gateway, :capture).and_return(1) }, "write .returning"],
      "a misspelt word" => [proc { send_to(gateway, :capture).twise }, "did you mean .twice?"],
      "nil" => [proc { send_to(nil, :capture) }, "send_to cannot watch nil,"],
      "a number that sends" => [proc { send_to(gateway, :capture).from(1) }, "cannot watch 1,"],
      "an interned string" => [proc { send_to("text", :size) }, "Use a copy"],
      "a method that reads its caller's frame" =>
        [proc { expect { nil }.not_to send_to(gateway, :warn) }, "would change what it does"],
      "what a double does not allow" =>
        [proc { expect { nil }.not_to send_to(instance_double(Gateway), :capture) }, "allow("]
    }.each do |kind, (slip, fix)|
      it kind do
        expect { instance_exec(&slip) }.to raise_error(StandardError, include(fix))
      end
    end
  end

  it "suggests allow for a never_sends that a double does not allow" do
    protocol = ObjectProtocol.new(:bank) { anyone.never_sends(:capture).to(bank) }
    expect { protocol.bind(bank: instance_double(Gateway)).satisfied_by? { nil } }
      .to raise_error(ObjectProtocol::BindingError, /allow\(\.\.\.\)\.to receive\(:capture\)/)
  end

  it "gives way to a method of the suite's own", :subprocess do
    output, = run_rspec(<<~RUBY)
      RSpec.configure { _1.include(Module.new { def send_to(who, by:) = "\#{who} by \#{by}" }) }
      require "object_protocol/rspec"
      RSpec.describe("A") { it { expect(send_to("Ann", by: "post")).to eq("Ann by post") } }
    RUBY
    expect(output).to include("1 example, 0 failures")
  end
end
