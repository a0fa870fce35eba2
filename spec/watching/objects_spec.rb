# frozen_string_literal: true

require "delegate"
require "ostruct"
require "set"
require "stringio"

RSpec.describe "A participant" do
  hostile = Class.new do
    %i[send method class == != ! eql? equal? hash inspect singleton_class respond_to? is_a? frozen?
       methods].each do |name|
         define_method(name) { |*| raise "#{name} was called" }
       end
    def size = 0
  end

  {
    "an Array" => [-> { [1] }, :<<, 2], "a Hash" => [-> { { k: 1 } }, :[], :k],
    "a String" => [-> { +"s" }, :+, "t"],
    "a frozen String" => [-> { (+"s").freeze }, :size],
    "an IO" => [-> { File.open(__FILE__) }, :getc],
    "a Set" => [-> { Set[1] }, :include?, 1],
    "a Proc" => [-> { proc { |n| n } }, :call, 1], "a Range" => [-> { 1..3 }, :sum],
    "an exception" => [-> { IOError.new("e") }, :message],
    "a class" => [-> { Class.new { def self.build = 1 } }, :build],
    "a frozen module" => [-> { Module.new { def self.build = 1 }.freeze }, :build],
    "a frozen Struct" => [-> { Struct.new(:x).new(1).freeze }, :x],
    "a delegator" => [-> { SimpleDelegator.new([1]) }, :first],
    "an OpenStruct" => [-> { OpenStruct.new(x: 1) }, :y=, 2],
    "a BasicObject" => [-> { Class.new(BasicObject) { def size = 0 }.new }, :size],
    "a Numeric of the program's own" => [-> { Class.new(Numeric) { def to_i = 1 }.new }, :to_i],
    "an object that redefines everything" => [-> { hostile.new }, :size],
    **(defined?(Data.define) ? { "a Data" => [-> { Data.define(:x).new(1) }, :x] } : {})
  }.each do |kind, (build, name, *arguments)|
    it "can be #{kind}" do
      plain = build.call.__send__(name, *arguments)
      object = build.call
      result = nil
      protocol = ObjectProtocol.new(:object) do |one|
        anyone.sends(name).to(one).with(*arguments).once
      end
      expect(protocol.bind(object:).satisfied_by? { result = object.__send__(name, *arguments) })
        .to be(true)
      expect(result).to eq(plain)
    end
  end

  it "is seen past the VM's shortcuts for core classes" do
    list = []
    script = proc do
      list << 1
      [list[0], list.size, list.empty?]
    end
    100.times(&script)
    expect(names_received(list, &script)).to eq(%i[<< [] size empty?])
  end

  [nil, true, 1, 2**80, 1.5, 0.5r, 2i, :name, -"interned"].each do |value|
    it "cannot be #{value.inspect}, and nothing runs" do
      expect { ObjectProtocol.record(list: [], amount: value) { raise "ran" } }
        .to raise_error(ObjectProtocol::BindingError, /amount is bound to .* Bind a/)
    end
  end

  it "stays frozen, and may freeze itself" do
    seen = same_when_watched do |watch|
      objects = [[1].freeze, [2]]
      during = watch.call(*objects) do
        [objects.last.freeze, *objects.map { |list| outcome { list << 3 }.first }]
      end
      afterwards = objects.map do |list|
        [list.frozen?, list.singleton_methods, outcome { def list.added = 1 }]
      end
      [during, afterwards]
    end
    expect(seen.last.map(&:first)).to eq([true, true])
  end

  it "refuses singleton methods as ever, if it is a Numeric" do
    seen = same_when_watched do |watch|
      amount = Class.new(Numeric) { def to_i = 1 }.new
      [watch.call(amount) do
        [outcome do
          def amount.to_i
            2
          end
        end.first, amount.to_i, amount.clone.to_i]
      end,
       amount.singleton_methods]
    end
    expect(seen).to eq([[TypeError, 1, 1], []])
  end

  it "may only claim to be frozen" do
    record = Class.new(Struct.new(:x)) { def frozen? = true }.new
    expect(names_received(record) { record.x = 1 }).to eq([:x=])
    expect { record.x = 2 }.to change(record, :x).to(2)
  end

  it "runs an inherited class method with the right self, unrecorded" do
    base = Class.new { def self.whoami = self }
    derived = Class.new(base)
    execution = ObjectProtocol.record(base:) { [derived.whoami, base.whoami] }
    expect(execution).to have_attributes(result: [derived, base],
                                         all_messages: [have_attributes(receiver: base)])
  end

  it "is recorded in front of prepended modules, once" do
    shout = -> { Module.new { def say(text) = super(text.upcase) } }
    object = Class.new { def say(text) = text }.prepend(shout.call).new
    def object.say(text) = super("#{text}!")
    silence = Module.new { def say(text) = text.empty? ? :silent : super }
    object.singleton_class.prepend(shout.call).prepend(silence)
    execution = ObjectProtocol.record(object:) { [object.say("hi"), object.say("")] }
    expect([execution.result, execution.all_messages.map(&:arguments)])
      .to eq([["HI!", :silent], [["hi"], [""]]])
  end

  it "keeps its aliases, and where their super starts" do
    seen = same_when_watched do |watch|
      root = Class.new { def name = [:root] }
      parent = Class.new(root) { def name = [:parent, __callee__, *super] }
      child = Class.new(parent) { alias_method :title, :name }
      [watch.call(ObjectProtocol.any_instance_of(child)) { child.new.title }, child.new.title,
       child.instance_method(:title).original_name]
    end
    expect(seen.first).to eq(%i[parent title root])
  end

  describe "with a refined method" do
    klass = Class.new { def greet = :plain }
    refinement = Module.new { refine(klass) { def greet = :refined } }
    refined_call = Module.new do
      using refinement
      def self.greet(object)
        object.methods
        object.greet
      end
    end

    it "keeps the refinement, and records the other calls" do
      object = klass.new
      execution = ObjectProtocol.record(object:) { [refined_call.greet(object), object.greet] }
      expect([execution.result, refined_call.greet(object), object.greet])
        .to eq([%i[refined plain], :refined, :plain])
      expect(execution).to have_message(:greet).once
    end
  end
end
