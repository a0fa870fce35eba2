# frozen_string_literal: true

RSpec.describe "Reflection on a watched object" do
  let(:base) do
    Class.new do
      def pair(first, second) = [first, second]
      def options(first, second = 1, *rest, key:, &block) = [first, second, rest, key, block]

      private

      def opened = :opened
    end
  end
  let(:klass) { Class.new(base) { public :opened } }
  let(:object) { klass.new.tap { |one| def one.own(value) = value } }

  def facts_about(method)
    [method.arity, method.parameters, method.owner, method.source_location, method.name,
     method.super_method]
  end

  def method_facts
    methods = %i[pair options own opened nil?].map { |name| object.method(name) }
    indirect = [Kernel.instance_method(:method).bind_call(object, :pair),
                klass.instance_method(:pair)]
    blocks = methods.map(&:to_proc).map do |block|
      [block.arity, block.parameters, block.lambda?, block.source_location]
    end
    [*methods, *indirect].map { |method| facts_about(method) } + blocks
  end

  def table_facts(mod)
    [mod.instance_methods(false), mod.private_instance_methods(false), mod.ancestors,
     mod.method_defined?(:pair, false)]
  end

  def facts
    lists = %i[methods public_methods private_methods singleton_methods
               instance_variables].map { |list| object.public_send(list).sort }
    [method_facts, lists, table_facts(klass), table_facts(object.singleton_class),
     outcome { object.singleton_method(:pair) }.first,
     object.respond_to?(:initialize_clone), object.class, defined?(object.pair)]
  end

  { "by itself" => -> { object },
    "as any instance" => -> { ObjectProtocol.any_instance_of(klass) } }.each do |way, bound|
      it "shows the same during the block and after it, bound #{way}" do
        before = facts
        expect([ObjectProtocol.record(one: instance_exec(&bound)) { facts }.result, facts])
          .to eq([before, before])
      end
    end

  it "shows the same through another name for a reflection method" do
    klass.alias_method(:find_method, :method)
    klass.define_method(:own_methods, Kernel.instance_method(:singleton_methods))
    seen = same_when_watched do |watch|
      watch.call(object) { [object.find_method(:pair).owner, object.own_methods] }
    end
    expect(seen).to eq([base, [:own]])
  end

  it "lets an OpenStruct gain a field that has the name of one of its methods" do
    require "ostruct"
    request = OpenStruct.new
    ObjectProtocol.record(request:) { request.method = :get }
    expect(request.method).to eq(:get)
  end

  it "gives a method's proc the arity that blocks depend on" do
    seen = same_when_watched do |watch|
      watch.call(object) { [{ k: 1 }.map(&object.method(:pair)), object.method(:pair).curry[1][2]] }
    end
    expect(seen).to eq([[[:k, 1]], [1, 2]])
  end

  it "gives a method that equals the same one from before the block and after it, and no other" do
    plain = klass.new
    before = plain.method(:pair)
    during = ObjectProtocol.record(plain:) { plain.method(:pair) }.result
    expect([before, plain.method(:pair), plain.method(:options),
            object.method(:pair)].map { |other| other == during })
      .to eq([true, true, false, false])
  end

  it "lets a private method from before the block be unsubscribed inside it" do
    listener = base.new
    handlers = { listener.method(:opened) => :subscribed }
    expect(ObjectProtocol.record(listener:) { handlers.delete(listener.method(:opened)) }.result)
      .to eq(:subscribed)
  end

  it "lets curry refuse a wrong number of arguments" do
    expect { ObjectProtocol.record(object:) { object.method(:options).curry(0) } }
      .to raise_error(ArgumentError, /wrong number/)
  end

  it "gives a module's alias as a method that can be inspected" do
    klass.extend(Module.new { alias_method(:other, define_method(:one) { 1 }) })
    subclass = Class.new(klass)
    expect(ObjectProtocol.record(subclass:) { subclass.method(:other).inspect }.result)
      .to include("other(one)")
  end

  it "gives methods that still work after the block" do
    taken = ObjectProtocol.record(object:) { [object.method(:own), object.method(:own).to_proc] }
      .result
    expect(taken.map { |callable| callable.call(1) }).to eq([1, 1])
  end

  it "sets off none of the program's hooks" do
    calls = []
    hooks = %i[added removed undefined].flat_map do |event|
      [:"method_#{event}", :"singleton_method_#{event}"]
    end
    [object, klass].product(hooks) do |listener, hook|
      listener.define_singleton_method(hook) { |name| calls << name }
    end
    calls.clear
    ObjectProtocol.record(object:, klass:, all: ObjectProtocol.any_instance_of(klass)) do
      object.method(:pair)
    end
    expect(calls).to be_empty
  end

  it "prints no warning", :subprocess do
    output, = run_ruby("-w", "-robject_protocol", "-e", <<~RUBY)
      object = Class.new { def a = 1 }.new
      def object.b = 1
      2.times { ObjectProtocol.record(object:, all: ObjectProtocol.any_instance_of(object.class)) { object.b } }
      ObjectProtocol.record(object:) { def object.a = 2 }
    RUBY
    expect(output).to eq("")
  end
end
