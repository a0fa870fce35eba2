# frozen_string_literal: true

RSpec.describe "A participant with unusual ancestors:" do
  describe "a module that is prepended to a class and to its subclass" do
    let(:mixin) do
      Module.new do
        def trail(depth = 0)
          depth.zero? ? [:mixin, *super()] : trail(depth - 1)
        end
      end
    end
    let(:base) { Class.new { def trail = [:base] }.prepend(mixin) }
    let(:object) { Class.new(base) { def trail = [:sub, *super] }.prepend(mixin).new }
    let(:all) { ObjectProtocol.any_instance_of(base) }

    it "runs at both places" do
      expect(ObjectProtocol.record(all:) { object.trail }.result).to eq(%i[mixin sub mixin base])
    end

    it "runs at both places when a class between them has made the method private" do
      object = Class.new(Class.new(base) { private :trail }).prepend(mixin).new
      expect(ObjectProtocol.record(all:) { object.trail }.result).to eq(%i[mixin mixin base])
    end

    it "runs at both places after a stub has been undone by an alias" do
      object.singleton_class.class_eval do
        alias_method :saved, :trail
        alias_method :trail, :saved
      end
      expect(ObjectProtocol.record(all:) { object.trail }.result).to eq(object.trail)
    end

    it "overflows as it does unwatched when an alias makes super go round in a circle", :heavy do
      circular = Class.new(base).prepend(mixin)
      circular.alias_method(:saved, :trail)
      circular.alias_method(:trail, :saved)
      overflows = -> { expect { circular.new.trail }.to raise_error(SystemStackError) }
      overflows.call
      ObjectProtocol.record(all:, &overflows)
    end

    it "gets a message for each recursion, and none for super" do
      expect(names_received(all) { object.trail(2) }.count(:trail)).to eq(3)
    end

    it "has a chain of super methods that ends" do
      owners = lambda {
        Enumerator.produce(object.method(:trail), &:super_method).lazy.take_while(&:itself)
          .map(&:owner).first(9)
      }
      expect(ObjectProtocol.record(all:, &owners).result).to eq([mixin, object.class, mixin, base])
    end
  end

  it "the copy of a class keeps a method that a prepended module stands in front of" do
    klass = Class.new { def trail = [:own] }.prepend(Module.new { def trail = [:mixin, *super] })
    copy = ObjectProtocol.record(all: ObjectProtocol.any_instance_of(klass)) { klass.dup }.result
    expect(copy.new.trail).to eq(%i[mixin own])
  end

  it "the clone of an object with a module prepended to its singleton class has its singleton " \
     "methods" do
       object = Object.new
       def object.own = :own
       object.singleton_class.prepend(Module.new)
       expect(ObjectProtocol.record(object:) { object.clone.own }.result).to eq(:own)
     end

  it "a class that has the watched module prepended can be copied" do
    mixin = Module.new
    klass = Class.new { def one = 1 }.prepend(mixin)
    expect(names_received(ObjectProtocol.any_instance_of(mixin)) { klass.dup.new.one })
      .to include(:one)
  end
end
