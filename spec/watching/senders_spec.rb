# frozen_string_literal: true

require "active_support/core_ext/object/try"
require "stringio"

RSpec.describe "The sender" do
  include TwoParticipants

  def senders_of(name, execution)
    execution.all_messages.select { |sent| sent.name == name }.map(&:sender)
  end

  {
    "a plain call" => proc { |b| b.x },
    "send" => proc { |b| b.send(:x) },
    "__send__" => proc { |b| b.__send__(:x) },
    "public_send" => proc { |b| b.public_send(:x) },
    "each(&:x)" => proc { |b| [b].each(&:x) },
    "a chain of enumerators" => proc { |b| [b].each_entry.lazy.map(&:x).first },
    "a block that another object runs" => proc { |b| b.y { b.x } },
    "tap" => proc { |b| b.tap(&:x) },
    "then" => proc { |b| b.then(&:x) },
    "instance_eval(&:x)" => proc { |b| b.instance_eval(&:x) },
    "try" => proc { |b| b.try(:x) },
    "try!" => proc { |b| b.try!(:x) },
    "Method#call" => proc { |b| b.method(:x).call },
    "a method's proc" => proc { |b| 1.times(&b.method(:x)) },
    "a composed method" => proc { |b| (b.method(:x) >> :nil?.to_proc).call },
    "bind_call" => proc { |b| Target.instance_method(:x).bind_call(b) },
    "a new thread" => proc { |b| Thread.new { b.x }.join },
    "an external enumerator" => proc { |b| Enumerator.new { |out| out << b.x }.next },
    "eval" => proc { |b| b && eval("b.x", binding, __FILE__, __LINE__) }
  }.each do |way, script|
    it "is kept through #{way}, with its line", :located do
      messages = recording(&script).messages.select { |sent| sent.name == :x }
      expect(messages).to match([have_attributes(sender: be(a),
                                                 location: script.source_location.join(":"))])
    end
  end

  it "is kept through a Method taken before the block" do
    taken = b.method(:x)
    expect(senders_of(:x, recording { taken.call })).to match([be(a)])
  end

  it "is the receiver, for what a native method sends to itself" do
    io = StringIO.new
    execution = ObjectProtocol.record(a:, io:) { a.act { io << "text" } }
    expect([senders_of(:<<, execution), senders_of(:write, execution)])
      .to match([[be(a)], [be(io)]])
  end

  it "is the same far down the stack" do
    dive = ->(depth) { depth.zero? ? [b].each(&:x) : dive.call(depth - 1) }
    expect(senders_of(:x, ObjectProtocol.record(b:) { dive.call(300) })).to match([be(self)])
  end

  it "is nil when no Ruby code is on the stack" do
    expect(senders_of(:x, recording { |b| Thread.new(b, &:x).join })).to eq([nil])
  end

  it "sends no second message by super" do
    base = Class.new { def self.make = :made }
    derived = Class.new(base) { def self.make = super.to_s }
    expect(ObjectProtocol.record(base:, derived:) { derived.make }.all_messages)
      .to match([have_attributes(receiver: be(derived))])
  end

  describe "of a message that reaches method_missing" do
    let(:b) do
      Class.new do
        def half_known = super # rubocop:disable Lint/UselessMethodDefinition

        private

        def method_missing(name, *arguments) # rubocop:disable Style/MissingRespondToMissing
          if name == :lazy
            return define_singleton_method(name) { |*all| all } && __send__(name, *arguments)
          end

          name.end_with?("known") ? arguments : super
        end
      end.new
    end

    def sent_to_b(&)
      recording(&).messages.select do |sent|
        sent.receiver.equal?(b) && sent.name != :define_singleton_method
      end
    end

    it "is recorded once, under the name that it used" do
      seen = sent_to_b do |b|
        b.known(1, 2)
        b.half_known
        b.lazy(3)
        b.lazy(4)
      end
      expect(seen.map { |sent| [sent.sender, sent.name, sent.arguments] })
        .to eq([[a, :known, [1, 2]], [a, :half_known, []], [a, :lazy, [3]], [a, :lazy, [4]]])
    end

    it "gets the usual error, and sends no message, if nobody handles it" do
      expect { recording { |b| b.absent(1) } }
        .to raise_error(NoMethodError, /undefined method .absent/)
      expect(sent_to_b do |b|
        [b].flatten
        (b.absent rescue nil)
      end.map(&:name) - [:respond_to?]).to eq([])
    end
  end
end
