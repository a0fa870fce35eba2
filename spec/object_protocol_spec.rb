# frozen_string_literal: true

RSpec.describe ObjectProtocol do
  let(:logger_class) { Struct.new(:device) { def log(text) = device << text } }
  let(:device) { [] }
  let(:logger) { logger_class.new(device) }
  let(:unbound) do
    ObjectProtocol.new(:device, :logger) { logger.sends(:<<).to(device).with("message") }
  end
  let(:protocol) { unbound.bind(device:, logger:) }

  it "has a version" do
    expect(described_class::VERSION).to eq("0.7.0")
  end

  it "keeps its internals private" do
    expect(described_class.constants - %i[DocumentationFormatter Rails Ruby]).to match_array(
      %i[
        BindingError DefinitionError Error Execution FalsePositiveError Finding Middleware
        LimitError RSpecMatchers SatisfactionAttempt SentMessage VERSION
      ]
    )
  end

  describe "#satisfied_by?" do
    it "is true for a block that keeps to the protocol" do
      expect(protocol.satisfied_by? { logger.log("message") }).to be(true)
    end

    it "is false for one that does not" do
      expect(protocol.satisfied_by? { logger.log("other") }).to be(false)
    end

    it "allows messages after the last expectation" do
      expect(protocol.satisfied_by? { %w[message more].each { |text| logger.log(text) } })
        .to be(true)
    end

    it "tells apart two receivers that are equal" do
      twin = []
      expect(unbound.bind(device: twin, logger:).satisfied_by? { logger.log("message") })
        .to be(false)
    end

    it "lets an exception out unchanged" do
      error = IOError.new("from the block")
      expect { protocol.satisfied_by? { raise error } }
        .to raise_error(be(error).and(having_attributes(cause: nil)))
    end

    it "restores the objects after an exception" do
      protocol.satisfied_by? { raise IOError } rescue nil
      expect(device).not_to be_wrapped
    end

    it "needs a binding and a block" do
      expect { unbound.satisfied_by? { nil } }
        .to raise_error(described_class::BindingError, /bind\(device: ..., logger: ...\)/)
      expect { protocol.satisfied_by? }.to raise_error(ArgumentError, /needs a block/)
    end
  end

  describe "the checked block" do
    def helper_device = device

    it "reads and assigns the caller's instance variables as any block does" do
      @text = "message"
      peek = -> { @seen }
      satisfied = protocol.satisfied_by? do
        @seen = :inside
        @peeked = peek.call
        logger.log(@text)
      end
      expect([satisfied, @seen, @peeked]).to eq([true, :inside, :inside])
    end

    it "gives a participant's name to the participant, but only inside the block" do
      other = [:other]
      seen = nil
      unbound.bind(device: other, logger:).satisfied_by? do
        seen = [device, Thread.new { device }.value, helper_device]
      end
      expect(seen << device).to match([be(other), be(other), be(device), be(device)])
    end

    it "resolves names that the caller lacks, or has from Kernel, and leaves none behind" do
      named = described_class.new(:format, :sink) { nil }.bind(format: logger, sink: device)
      seen = nil
      named.satisfied_by? { seen = [format, sink, format("%d", 1)] }
      expect(seen).to match([be(logger), be(device), "1"])
      expect(respond_to?(:sink, true)).to be(false)
    end

    it "keeps the bindings of parallel copies apart" do
      shared = described_class.new(:sink) { anyone.sends(:<<).to(sink).exactly(20) }
      script = proc do
        20.times do
          sink << 1
          Thread.pass
        end
      end
      threads = Array.new(4) { Thread.new { shared.bound_to(sink: []).satisfied_by?(&script) } }
      expect(threads.map(&:value)).to all(be(true))
    end
  end

  describe "#bind" do
    it "returns the protocol, and may be called again" do
      other = []
      expect(protocol.bind(device: other, logger:))
        .to be(protocol).and have_attributes(device: be(other))
    end

    it "names missing and unused keys, and keeps the earlier binding" do
      expect { protocol.bind(x: [], y: []) }.to raise_error(KeyError, <<~TEXT.chomp)
        These keys are required by this protocol but weren't provided: device, logger
        These keys aren't used in this protocol but were provided: x, y
      TEXT
      expect(protocol.device).to be(device)
    end

    it "offers the participants by name and by identity" do
      expect(protocol).to have_attributes(participants: [device, logger],
                                          participants_by_name: { device:, logger: })
      expect(protocol.participant_by_name(:logger)).to be(logger)
      expect([protocol.name_of_participant(device), protocol.name_of_participant([])])
        .to eq([:device, nil])
    end

    it "has readers for names that Ruby uses too" do
      named = described_class.new(:system, :method) { system.sends(:<<).to(method) }
        .bind(system: logger, method: device)
      expect([named.system, named.method]).to match([be(logger), be(device)])
      expect(named.satisfied_by? { system.log(method.size) }).to be(true)
    end

    it "is left alone by bound_to" do
      copy = protocol.bound_to(device: [1], logger:)
      expect([protocol.device, copy.device]).to eq([[], [1]])
    end
  end

  it "lists its expectations, with groups indented" do
    nested = described_class.new(:a, :b) do
      in_any_order do
        a.sends(:x).to(b).with(nil)
        in_order { a.sends(:y).to(b) }
      end
    end
    expect(nested.expectations.size).to eq(1)
    expect(nested.to_rspec_matcher_failure_message_lines)
      .to eq(["in_any_order", "  a.sends(:x).to(b).with([nil])", "  in_order",
              "    a.sends(:y).to(b)"])
  end

  it "has a short inspect that asks nothing of the objects" do
    device.concat([0] * 10_000)
    expect(protocol.inspect).to eq("#<ObjectProtocol (device, logger): 1 expectation>")
  end

  describe ObjectProtocol::SatisfactionAttempt do
    it "runs its block once" do
      attempt = described_class.new(protocol) { logger.log("message") }
      expect([attempt.to_bool, attempt.to_bool, device]).to eq([true, true, ["message"]])
      expect(attempt.to_rspec_matcher_failure_message_lines)
        .to include('logger.sent(:<<).to(device).with(["message"])')
    end
  end
end
