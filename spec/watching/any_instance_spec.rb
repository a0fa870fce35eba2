# frozen_string_literal: true

RSpec.describe "any_instance_of" do
  let(:order) { Class.new { def total = 1 } }
  let(:orders) { ObjectProtocol.any_instance_of(order) }

  def totals(&) = names_received(orders, &).count(:total)

  it "counts across instances, copies and those made inside the block" do
    early = order.new
    expect(totals { [early, order.new, early.dup, early.clone].each(&:total) }).to eq(4)
  end

  it "sees each message to a subclass once, however it is answered" do
    build = lambda do
      [Class.new(order),
       Class.new(order) { def total = super + 1 },
       Class.new(order) { def total = 5 },
       Class.new(order).include(Module.new { def total = 6 }),
       Class.new(order).prepend(Module.new { def total = super + 6 })]
    end
    early = build.call
    execution = ObjectProtocol.record(orders:) do
      (early + build.call).map { |klass| klass.new.total }
    end
    expect(execution.result).to eq([1, 2, 5, 6, 7] * 2)
    expect(execution).to have_message(:total).exactly(10).times
  end

  it "sees an instance that has methods of its own" do
    build = lambda do
      stubbed = order.new
      def stubbed.total = 2
      [stubbed, order.new.extend(Module.new { def total = 3 })]
    end
    early = build.call
    expect(totals { (early + build.call + early.map(&:clone)).each(&:total) }).to eq(6)
  end

  it "leaves the superclass's other instances out" do
    special = Class.new(order)
    expect(names_received(ObjectProtocol.any_instance_of(special)) { order.new.total }).to eq([])
  end

  it "lets an object that is bound by itself keep its own name" do
    protocol = ObjectProtocol.new(:first, :others) do
      anyone.sends(:total).to(first).once
      anyone.never_sends(:total).to(others)
    end
    one = order.new
    expect(protocol.bind(first: one, others: orders).satisfied_by? { one.total }).to be(true)
    expect([protocol.name_of_participant(one), protocol.name_of_participant(order.new)])
      .to eq(%i[first others])
  end

  it "can be the sender, and a value" do
    order.define_method(:file) { |list| list << self }
    protocol = ObjectProtocol.new(:orders, :list) { orders.sends(:<<).to(list).with(orders) }
    expect(protocol.bind(orders:, list: [])).to be_satisfied_by { order.new.file(list) }
  end

  it "works on a frozen class" do
    order.freeze
    expect([totals { order.new.total }, order.frozen?]).to eq([1, true])
  end

  it "refuses what has no instances to watch", :ill_typed do
    [Integer, Object, Comparable, "text"].each do |value|
      expect { ObjectProtocol.any_instance_of(value) }
        .to raise_error(ObjectProtocol::BindingError, /any_instance_of/)
    end
  end
end
