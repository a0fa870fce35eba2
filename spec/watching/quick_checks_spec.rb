# frozen_string_literal: true

RSpec.describe "A live check" do
  include TwoParticipants

  def report(checked, &)
    matcher = be_satisfied_by(&)
    matcher.matches?(checked)
    matcher.failure_message
  end

  it "says how many messages it has left out" do
    many = as_a { |b| 150.times { b.log } }
    expect(report(protocol { a.sends(:x).to(b) }, &many))
      .to include("51 more messages that the protocol does not name")
  end

  describe "after very many of one message that the protocol does not name" do
    let(:flood) { proc { |b| 1_000.times { b.log } } }

    it "says that it has stopped counting them" do
      expect(report(protocol { a.sends(:x).to(b) }, &as_a(&flood))).to include("at least 64 more")
    end

    it "still sees the messages that it names" do
      flooding = flood
      script = as_a do |b|
        flooding.call(b)
        b.x
      end
      expect(protocol { a.never_sends(:x).to(b) }.satisfied_by?(&script)).to be(false)
    end

    it "leaves them to another execution that wants them" do
      outer = ObjectProtocol.record(b:) do
        protocol { a.sends(:x).to(b) }.satisfied_by?(&as_a(&flood))
      end
      expect(outer).to have_message(:log).exactly(1_000).times
    end

    it "leaves no wrapper behind" do
      list = []
      pushing = ObjectProtocol.new(:items) { anyone.sends(:push).to(items) }
      pushing.bind(items: list).satisfied_by? { 1_000.times { list.fetch(0, nil) } }
      expect(list).not_to be_wrapped
    end
  end

  it "finds a near miss after its listing is full" do
    b.define_singleton_method(:commit!) { nil }
    late = as_a do |b|
      150.times { b.log }
      b.commit
    end
    expect(report(protocol { a.sends(:commit!).to(b) }, &late)).to include("did you mean :commit?")
  end

  it "tells two equal participants apart" do
    letter = Struct.new(:text) { def post = nil }
    once_each = ObjectProtocol.new(:mail) { for_each(mail) { anyone.sends(:post).to(mail).once } }
    once_each.bind(mail: ObjectProtocol.any_instance_of(letter))
    expect(once_each).to be_satisfied_by { [letter.new("hi"), letter.new("hi")].each(&:post) }
  end

  it "watches again through a guard that has retired", :subprocess do
    output, = run_ruby("-robject_protocol", "-e", <<~RUBY)
      original = Method.instance_method(:call)
      list = []
      ObjectProtocol.record(list:) { nil }
      1_000.times { list.method(:size).call }
      print Method.instance_method(:call) == original
      print ObjectProtocol.record(list:) { list.method(:size).call }.all_messages.last.name
    RUBY
    expect(output).to eq("truesize")
  end

  it "restores everything when a signal handler raises during set-up or clean-up", :subprocess do
    output, = run_ruby("-robject_protocol", "-e", <<~RUBY)
      Stop = Class.new(Exception)
      class Base; def save = 1; end
      class Store < Base; def save = super; def depth = caller.size; end
      depth = -> { [Store.new.depth - caller.size, Store.instance_method(:save).source_location, Store.private_instance_methods(false)] }
      before = depth.call
      store = Store.new
      check = -> { ObjectProtocol.record(store:, all: ObjectProtocol.any_instance_of(Store)) { store.save } }
      check.call
      trap(:USR1) { raise Stop }
      faults = (1..).step(7).first(150).count do |step|
        trace = TracePoint.new(:c_return) { Process.kill(:USR1, $$) if (step -= 1).zero? }
        begin
          trace.enable { check.call }
        rescue Stop
          nil
        end
        depth.call != before || store.singleton_methods.any?
      end
      print faults
    RUBY
    expect(output).to eq("0")
  end

  it "loads no report, diagram or enforcing when it passes", :subprocess do
    output, = run_ruby("-robject_protocol", "-e", <<~RUBY)
      popping = ObjectProtocol.new(:stack) { anyone.sends(:pop).to(stack) }
      list = []
      abort unless popping.bind(stack: list).satisfied_by? { list.pop }
      print $LOADED_FEATURES.grep(%r{object_protocol/(reporting|documenting|enforcing|findings)})
    RUBY
    expect(output).to eq("[]")
  end
end
