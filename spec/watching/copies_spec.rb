# frozen_string_literal: true

require "json"
require "yaml"

module Copied
  Note = Struct.new(:text) { def shout = text.upcase }
  Stamp = Module.new
  Bare = Class.new(BasicObject)

  # Tells a logger when it is dumped.
  Chatty = Struct.new(:logger) do
    def marshal_dump = logger.push(:dumped).size
  end
end

RSpec.describe "A copy of a watched object" do
  {
    "a Struct" => -> { Copied::Note.new("hi") }, "an extended object" => lambda {
      Copied::Note.new("hi").extend(Copied::Stamp)
    },
    "an Array" => -> { [1, "two"] }, "a Hash" => -> { { "k" => 1 } },
    "a frozen String" => -> { (+"text").freeze },
    "a Time" => -> { Time.utc(2000) }
  }.each do |kind, build|
    it "is the same by Marshal, YAML, JSON, dup and clone, for #{kind}" do
      copies = lambda do |object|
        [Marshal.dump([object, object]), object.to_yaml, JSON.generate([object]),
         *[object.dup, object.clone, object.clone(freeze: false)].map do |copy|
           [Marshal.dump(copy), copy.frozen?, copy.singleton_methods]
         end]
      end
      during, after = same_when_watched do |watch|
        build.call.then { |object| [watch.call(object) { copies[object] }, copies[object]] }
      end
      expect(during).to eq(after)
    end
  end

  it "can be a dump of a BasicObject" do
    bare = Copied::Bare.new
    expect(ObjectProtocol.record(bare:) { Marshal.dump(bare) }.result)
      .to eq(Marshal.dump(Copied::Bare.new))
  end

  it "cannot be a dump of an object with singleton methods, as ever" do
    note = Copied::Note.new
    def note.own = 1
    expect { ObjectProtocol.record(note:) { Marshal.dump(note) } }
      .to raise_error(TypeError, /singleton can't be dumped/)
  end

  it "does not end the watch, or hide what is sent while dumping" do
    logger = []
    expect(names_received(logger) do
      Marshal.dump([Copied::Chatty.new(logger), logger])
      logger.pop
    end - [:respond_to?])
      .to eq(%i[push size pop])
  end

  it "has the singleton methods, and is not a participant" do
    note = Copied::Note.new("hi")
    def note.shout = "#{super}!"
    execution = ObjectProtocol.record(note:) do
      [note.clone, Kernel.instance_method(:clone).bind_call(note), note.dup].each(&:shout)
    end
    expect(execution).not_to have_message(:shout)
    result_here = execution.result.map do |copy|
      [copy.shout, copy.singleton_class.private_instance_methods(false)]
    end
    expect(result_here)
      .to eq([["HI!", []], ["HI!", []], ["HI", []]])
  end

  it "is clean when the execution ends in the middle of clone" do
    klass = Class.new { def one = 1 }
    object = klass.new
    watching = Fiber.new { ObjectProtocol.record(object:) { Fiber.yield } }.tap(&:resume)
    klass.define_singleton_method(:method_added) { |_| watching.resume if watching.alive? }
    copy = object.clone
    expect([watching.alive?, copy.one, copy.singleton_methods, object.singleton_methods])
      .to eq([false, 1, [], []])
  end

  it "is clean for a class, a module and a proc" do
    seen = same_when_watched do |watch|
      klass = Class.new { def one = 1 }
      objects = [klass, Module.new, proc {}].each { |object| def object.two = 2 }
      copies = watch.call(*objects, ObjectProtocol.any_instance_of(klass)) do
        [*objects.map(&:clone), klass.dup]
      end
      [copies.map { |copy| [copy.two, copy.singleton_methods(false)] },
       copies.values_at(0, -1).map { |copy| [copy.new.one, copy.instance_methods(false)] }]
    end
    expect(seen).to eq([[[2, [:two]]] * 4, [[1, [:one]]] * 2])
  end
end
