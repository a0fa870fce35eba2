# frozen_string_literal: true

require "delegate"

# Each of these works differently inside one version of Ruby or another.
RSpec.describe "Watching" do
  it "leaves a working copy of a watched class" do
    klass = Class.new { def self.build = :built }
    expect(ObjectProtocol.record(klass:) { klass.dup }.result.build).to eq(:built)
  end

  it "sees an instance of a copied subclass that includes a module" do
    base = Class.new { def ping = :base }
    sub = Class.new(base) do
      include(Module.new)
      define_method(:ping) { :sub }
    end
    instance = sub.dup.new
    expect(names_received(ObjectProtocol.any_instance_of(base)) { instance.ping }).to eq([:ping])
  end

  it "sees one message through an alias of a method that is prepended to a singleton class" do
    object = Class.new { def one = :base }.new
    object.singleton_class.prepend(Module.new { def one = [:prepended, super] })
    object.singleton_class.alias_method(:other, :one)
    expect(names_received(object) { object.other }).to eq([:other])
  end

  it "sees a Method that is called by code which was hot before the gem loaded", :subprocess do
    output, = run_ruby("-e", <<~RUBY)
      RubyVM::YJIT.enable if defined?(RubyVM::YJIT.enable) && !(defined?(RubyVM::ZJIT) && RubyVM::ZJIT.enabled?)
      class Clock; def tick = 1; end
      def run(method) = method.call
      clock, rounds = Clock.new, 0
      tick = clock.method(:tick)
      run(tick) while (rounds += 1) < 10_000
      require "object_protocol"
      print ObjectProtocol.record(clock:) { run(tick) }.all_messages.map(&:name)
    RUBY
    expect(output).to eq("[:tick]")
  end

  it "is refused, in plain words, with Ruby::Box", :subprocess,
     skip: RUBY_VERSION < "4" && "this Ruby has no boxes" do
       env = { "RUBY_BOX" => "1", "RUBYOPT" => nil, "BUNDLER_SETUP" => nil }
       output, = run_ruby("-W0", "-e", 'require "object_protocol"', env:)
       expect(output).to include("Unset RUBY_BOX")
     end

  it "lets a delegator's bare call be forbidden, since it is recorded" do
    dice = Class.new(SimpleDelegator) { def roll = rand }.new(Object.new)
    expect(ObjectProtocol.new(:one) { anyone.never_sends(:rand).to(one) }.bind(one: dice))
      .not_to be_satisfied_by { dice.roll }
  end

  it "changes no core method by being loaded", :subprocess do
    output, = run_ruby("-e", <<~RUBY)
      owners = [BasicObject, Kernel, Module, Class, Method, UnboundMethod, Thread, Marshal.singleton_class]
      methods = -> { owners.flat_map { |mod| (mod.instance_methods(false) + mod.private_instance_methods(false)).map { mod.instance_method(_1) } } }
      before = methods.call
      require "object_protocol"
      print (before - methods.call).map(&:name)
    RUBY
    expect(output).to eq("[]")
  end

  describe "in a live check" do
    let(:list) { [] }

    def frames_of_tap(protocol)
      frames = nil
      protocol.bind(list:).satisfied_by? do
        list.tap { frames = caller_locations(1, 2).map(&:base_label).count("tap") }
      end
      frames
    end

    it "leaves housekeeping unwrapped" do
      expect(frames_of_tap(ObjectProtocol.new(:list) { anyone.sends(:push).to(list) })).to eq(1)
    end

    it "sees housekeeping that an expectation names" do
      expect(ObjectProtocol.new(:list) { anyone.sends(:tap).to(list) }.bind(list:))
        .to be_satisfied_by { list.tap(&:size) }
    end
  end

  describe "any_instance_of a module" do
    let(:mod) { Module.new { def ping = :pong } }
    let(:bound) { ObjectProtocol.any_instance_of(mod) }

    it "sees an instance of a class that includes it" do
      object = Class.new.include(mod).new
      expect(names_received(bound) { object.ping }).to eq([:ping])
    end

    it "sees a method that the class defines itself" do
      object = Class.new { def own = 1 }.include(mod).new
      expect(names_received(bound) { object.own }).to eq([:own])
    end

    it "sees an object that was extended with it" do
      object = Object.new.extend(mod)
      expect(names_received(bound) { object.ping }).to eq([:ping])
    end

    it "sees a class that includes it inside the block" do
      expect(names_received(bound) { Class.new.include(mod).new.ping }).to eq([:ping])
    end
  end

  describe "any_equal_to" do
    let(:row) { Struct.new(:id) { def touch = id } }
    let(:touching) do
      ObjectProtocol.new(:one) { anyone.sends(:touch).to(one) }
        .bind(one: ObjectProtocol.any_equal_to(row.new(1)))
    end

    it("is an equal copy") { expect(touching).to be_satisfied_by { row.new(1).touch } }
    it("is no other instance") { expect(touching).not_to be_satisfied_by { row.new(2).touch } }
  end
end
