# frozen_string_literal: true

RSpec.describe ObjectProtocol::Execution do
  include TwoParticipants

  def sent(name) = ObjectProtocol::SentMessage.new(sender: a, receiver: b, name:)

  it "is called with a protocol, and lists what participants sent" do
    execution = described_class.new(a, b, &playing("x(1) y"))
    expect(execution.messages).to eq([])
    execution.call(protocol { nil })
    expect(execution.messages.drop(1)).to eq([sent(:x).with([1]), sent(:y)])
    expect(execution.messages.last)
      .not_to eq(ObjectProtocol::SentMessage.new(sender: a, receiver: Target.new, name: :y))
  end

  it "names an object that the protocol does not" do
    execution = described_class.new(extra = []) { extra.size }
    execution.call(protocol { nil })
    expect(execution.to_ruby).to include("anyone.sends(:size).to(object1)")
  end

  it "can be required on its own", :subprocess do
    output, = run_ruby("-w", "-e", 'require "object_protocol/execution"; p ' \
                                   "ObjectProtocol::Execution.new([]) { 1 }, defined?(RSpec)")
    expect(output).to eq("#<ObjectProtocol::Execution: not run>\nnil\n")
  end

  it "has the block's value, and outsiders' messages apart" do
    execution = ObjectProtocol.record(a:, b:) { b.x(:value) }
    expect(execution).to have_attributes(result: :value, messages: [],
                                         all_messages: [have_attributes(sender: be(self))])
  end

  it "knows how each message ended, and where it was sent", :located do
    line = __LINE__ + 2
    execution = recording do |b|
      b.x(5)
      b.explode rescue nil
    end
    expect(execution.messages.last(2)).to match(
      [have_attributes(name: :x, arguments: [5], return_value: 5, error: nil,
                       location: "#{__FILE__}:#{line}"),
       have_attributes(name: :explode, return_value: nil, error: be_an(IOError),
                       location: have_attributes(lineno: line + 1))]
    )
  end

  describe "the values that it keeps" do
    it "are strings, arrays and hashes as they were, and other objects themselves" do
      object = Object.new
      value = { list: [+"text", object] }
      execution = recording { |b| b.x(value)[:list].first << " changed" }
      value.clear
      kept = { list: ["text", be(object)] }
      expect(execution.messages.last)
        .to have_attributes(arguments: match([kept]), return_value: match(kept))
    end

    it "are copied without calling the program's code" do
      calls = []
      names = %i[hash eql? dup initialize_copy each transform_values!]
      spy = Module.new do
        names.each do |name|
          define_method(name) do |*arguments|
            calls << name
            super(*arguments)
          end
        end
      end
      value = Class.new(Hash) { prepend spy }[Object.new.extend(spy),
                                              Class.new(Array) { prepend spy }[+"text"]]
      calls.clear
      execution = recording { |b| b.x(value) }
      expect(calls).to be_empty
      expect(execution.messages.last.arguments.first).to be_a(value.class)
    end

    it "may be recursive" do
      cycle = [1].tap { |list| list << list }
      kept = recording { |b| b.x(cycle) }.messages.last.arguments.first
      expect([kept.equal?(cycle), kept.last.equal?(kept)]).to eq([false, true])
    end
  end

  it "has a short inspect, as have its messages" do
    execution = recording { |b| b.x("long" * 10_000, BasicObject.new) }
    expect(execution.inspect).to eq("#<ObjectProtocol::Execution (a, b): 2 messages>")
    expect(execution.messages.last.inspect)
      .to start_with('#<ObjectProtocol::SentMessage a.sent(:x).to(b).with("long')
      .and have_attributes(size: be < 200)
  end
end
