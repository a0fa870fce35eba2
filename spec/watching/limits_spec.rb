# frozen_string_literal: true

# Pins each entry of docs/limits.adoc, under its heading there.
RSpec.describe "A limit of watching:" do
  let(:klass) do
    Class.new do
      def frames = caller_locations(0).map(&:base_label)

      def depth(level = 0)
        depth(level + 1)
      rescue SystemStackError
        level
      end

      def ping = :pong
    end
  end
  let(:object) { klass.new }

  it "One more backtrace frame" do
    expect(ObjectProtocol.record(object:) { object.frames }.result.first(2))
      .to eq(%w[frames frames])
  end

  it "An empty singleton class" do
    list = [].freeze
    ObjectProtocol.record(list:) { nil }
    expect { RUBY_VERSION < "3.3" ? list << 1 : list.nope }.to raise_error(/#<Array:0x/)
  end

  it "What Ruby does without a message" do
    list = [1]
    seen = names_received(list) do
      [0].concat(list)
      [*list]
    end
    expect(seen).to eq([])
  end

  it "A method's proc from before the block" do
    early = object.method(:ping).to_proc
    expect(names_received(object) { early.call }).to eq([])
  end

  it "Less room for recursion", :heavy do
    expect(ObjectProtocol.record(object:) { object.depth }.result)
      .to be_between(1_000, object.depth - 1)
  end

  it "Other Ractors", :subprocess do
    output, = run_ruby("-W0", "-robject_protocol", "-e", <<~RUBY)
      module Clock; def self.now = 1; end
      execution = ObjectProtocol.record(clock: Clock) do
        ractor = Ractor.new { [1.method(:succ).call, Clock.now] }
        ractor.respond_to?(:value) ? ractor.value : ractor.take
      end
      p [execution.result, execution.all_messages]
    RUBY
    expect(output).to eq("[[2, 1], []]\n")
  end

  it "Core methods that stay redefined", :subprocess do
    output, = run_ruby("-robject_protocol", "-e", <<~RUBY)
      before = Module.instance_method(:instance_methods)
      ObjectProtocol.record(list: []) { nil }
      print before == Module.instance_method(:instance_methods)
    RUBY
    expect(output).to eq("false")
  end

  it "Methods that read their caller's frame", :subprocess do
    output, = run_ruby("-W0", "-robject_protocol", "-e", <<~RUBY)
      ObjectProtocol.record(kernel: Kernel) do
        p [Kernel.__method__, (Kernel.lambda {}.lambda? rescue $!.class), lambda {}.lambda?]
      end
    RUBY
    expect(output).to eq("[:__method__, #{RUBY_VERSION < "3.3" ? false : ArgumentError}, true]\n")
  end

  it "Keywords through a splat on Ruby 3.1" do
    def object.relay(*arguments) = ->(*, **keywords) { keywords }.call(*arguments)
    arguments = [Hash.ruby2_keywords_hash(key: 1)]
    expect([object.relay(*arguments),
            ObjectProtocol.record(object:) { object.relay(*arguments) }.result])
      .to eq([RUBY_VERSION < "3.2" ? { key: 1 } : {}, {}])
  end

  it "A method's proc from inside the block" do
    def object.three(first, second, third) = [first, second, third]
    block = ObjectProtocol.record(object:) { object.method(:three).to_proc }.result
    expect(Class.new { define_method(:three, &block) }.instance_method(:three).arity).to eq(-1)
  end

  it "respond_to? beside method_missing" do
    def object.method_missing(*) = nil # rubocop:disable Style/MissingRespondToMissing
    execution = ObjectProtocol.record(object:) { object.respond_to?(:ping) }
    expect { expect(execution).not_to have_message(:respond_to?) }
      .to raise_error(ObjectProtocol::BindingError, /respond_to_missing/)
  end

  it "A refinement that the caller does not show" do
    def object.give = yield(self)
    refined = klass
    user = Module.new
    user.const_set(:Refining, Module.new { refine(refined) { def ping = :refined } })
    user.module_eval("using Refining; def self.ask(object) = object.give(&:ping)", __FILE__,
                     __LINE__ - 1)
    expect([user.ask(object), ObjectProtocol.record(object:) { user.ask(object) }.result])
      .to eq(%i[refined pong])
  end

  it "A range's last values", :subprocess do
    output, = run_ruby("-robject_protocol", "-e", <<~RUBY)
      last = -> { TracePoint.new(:c_call) { print "each " if _1.method_id == :each }.enable { (1..3).last(1) } }
      print last.call
      ObjectProtocol.record(ranges: ObjectProtocol.any_instance_of(Range)) { nil }
      print last.call
    RUBY
    expect(output).to eq("[3]each [3]")
  end

  it "Ruby's own send" do
    expect(names_received(object) { object.send(:ping) }).to eq([:ping])
  end

  it "A copy of a reflection method" do
    klass.__send__(:private,
                   klass.define_method(:own_methods, Kernel.instance_method(:singleton_methods)))
    expect(ObjectProtocol.record(object:) { object.__send__(:own_methods) }.result)
      .to include(:ping)
  end

  it "The order of a list of methods" do
    before = object.methods
    during = ObjectProtocol.record(object:) { object.methods }.result
    expect(during).to match_array(before).and(satisfy { |names| names != before })
  end

  it "A method that is being edited" do
    received = names_received(object) do
      watched = object
      klass.define_singleton_method(:method_added) { |_name| watched.ping }
      klass.alias_method(:pong, :ping)
    end
    expect(received).not_to include(:ping)
  end

  it "An object that is being marshalled" do
    stub_const("Poker", Struct.new(:list) { def marshal_dump = list.size })
    list = []
    expect(names_received(list) { Marshal.dump([list, Poker.new(list)]) }).not_to include(:size)
  end

  it "A hook that is defined inside the block" do
    received = names_received(object) do
      def object.singleton_method_added(_name) = nil
      def object.late = 1
      object.late
    end
    expect([received, object.late]).to eq([[], 1])
  end

  it "Tangled aliases" do
    klass.class_eval("alias other ping; private :ping", __FILE__, __LINE__)
    ObjectProtocol.record(all: ObjectProtocol.any_instance_of(klass)) do
      klass.class_eval("alias other ping", __FILE__, __LINE__)
    end
    expect(klass.private_method_defined?(:other)).to be(true)
  end

  it "Hooks during clone" do
    added = []
    klass.define_singleton_method(:method_added) { |name| added << name }
    ObjectProtocol.record(object:) { object.clone }
    expect(added).to include(:ping)
  end

  it "A clone by another name" do
    klass.__send__(:private, klass.alias_method(:twin, :clone))
    def object.own = 1
    expect(ObjectProtocol.record(object:) { object.__send__(:twin) }.result).not_to respond_to(:own)
  end

  it "The moment in which a wrapper goes in" do
    object.freeze
    seen = []
    singleton = object.singleton_class
    trace = TracePoint.new(:c_call) { seen << singleton.frozen? }
    trace.enable { ObjectProtocol.record(object:) { nil } }
    expect(seen.uniq).to contain_exactly(true, false)
  end

  it "A variable on a stubbed object's singleton class" do
    def object.ping = :stub
    all = ObjectProtocol.any_instance_of(klass)
    during = ObjectProtocol.record(all:) { object.singleton_class.instance_variables }.result
    expect([during.size, object.singleton_class.instance_variables.size]).to eq([1, 0])
  end
end
