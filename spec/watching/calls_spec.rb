# frozen_string_literal: true

require "timeout"

# Each case runs for a singleton method, an inherited one, and `any_instance_of`, which are wrapped
# differently.
RSpec.describe "A watched call" do
  methods = proc do
    def shapes(*positional, **keywords, &block) = [positional, keywords, block&.call]
    def flagged(*arguments) = shapes(*arguments)
    ruby2_keywords :flagged
    def pair(first, second, key:) = [first, second, key]
    def run = yield
    def error_now = $! # rubocop:disable Style/SpecialGlobalVars
    def peek(other) = other.guarded
    def dive = dive

    protected

    def guarded = :guarded

    private

    def secret = :secret
  end

  {
    "an inherited method" => -> { Class.new(&methods).new.then { |object| [object, object] } },
    "a singleton method" => lambda {
      [Object.new.tap { |object| object.singleton_class.class_eval(&methods) }] * 2
    },
    "any instance" => lambda {
      Class.new(&methods).then { |klass| [klass.new, ObjectProtocol.any_instance_of(klass)] }
    }
  }.each do |kind, build|
    describe "to #{kind}" do
      define_method(:unchanged) do |&script|
        same_when_watched do |watch|
          object, bound = build.call
          watch.call(bound) { script.call(object) }
        end
      end

      it "keeps keywords, hashes and blocks apart" do
        seen = unchanged do |o|
          [o.shapes(k: 1), o.shapes({ k: 1 }), o.shapes(**{}), o.flagged(k: 1),
           o.flagged({ k: 1 }), o.shapes { 1 }]
        end
        expect(seen.first(2)).to eq([[[], { k: 1 }, nil], [[{ k: 1 }], {}, nil]])
      end

      it "raises the same errors" do
        seen = unchanged do |o|
          calls = [-> { o.pair(1) }, -> { o.pair(1, 2) }, -> { o.secret }, -> { o.guarded },
                   -> { o.absent }]
          calls.map do |call|
            outcome(&call).then { |error, text| [error, text.sub(/ for .*/, "")] }
          end
        end
        expect(seen.map(&:first))
          .to eq([ArgumentError, ArgumentError, NoMethodError, NoMethodError, NoMethodError])
      end

      it "lets break, throw and next through" do
        result = unchanged do |o|
          [o.run { break 1 }, catch(:out) { o.run { throw :out, 2 } },
           o.run { next 3 }]
        end
        expect(result).to eq([1, 2, 3])
      end

      it "keeps an exception in flight" do
        seen = unchanged do |o|
          during = nil
          failure = outcome do
            raise "first"
          ensure
            during = o.error_now.message
          end
          [during, failure]
        end
        expect(seen).to eq(["first", [RuntimeError, "first"]])
      end

      it "lets a timeout, a kill and a stack overflow through", :heavy do
        seen = unchanged do |o|
          ensured = []
          thread = Thread.new { o.run { begin; sleep; ensure; ensured << o.shapes; end } }
          Thread.pass until thread.stop?
          [outcome { Timeout.timeout(0.01) { o.run { sleep } } }, thread.kill.join.status, ensured,
           overflowing(o)]
        end
        expect(seen.last).to eq([SystemStackError] * 3)
      end

      it "does not record private or protected calls" do
        object, bound = build.call
        seen = names_received(bound) do
          object.__send__(:secret)
          object.peek(object)
        end
        expect(seen).to eq([:peek])
      end
    end
  end

  def overflowing(object)
    dive = lambda do
      object.dive
    rescue SystemStackError => e
      e.class
    end
    [dive.call, Thread.new(&dive).value, Fiber.new(&dive).resume]
  end

  it "sets $~ for its caller and in its block" do
    seen = same_when_watched do |watch|
      text = +"a1"
      matched = -> { Regexp.last_match(0) }
      watch.call(text) do
        [text.gsub(/\d/) { matched.call * 2 }, text =~ /a/ && matched.call,
         text.send(:match, /1/) && matched.call]
      end
    end
    expect(seen).to eq(%w[a11 a 1])
  end

  it "keeps the arity that Ruby itself looks at" do
    seen = same_when_watched do |watch|
      output = Class.new(Array) { def write(text) = push(text) }.new
      watch.call(output) { with_stdout(output) { puts "b" } }
      output
    end
    expect(seen).to eq(%W[b \n])
  end

  it "can come from a native block that Ruby code yields to" do
    key = Object.new
    def key.give = yield(self)
    seen = names_received(key) do
      key.give(&{ other: 1 }.merge((1..9).to_h { |number| [number, 1] }))
    end
    expect(seen).to eq(%i[give hash])
  end

  def with_stdout(io)
    before = $stdout
    $stdout = io
    yield
  ensure
    $stdout = before
  end

  it "keeps the caller's scope for instance_eval and send" do
    local = 1
    object = Object.new
    seen = same_when_watched do |watch|
      watch.call(object) do
        [object.instance_eval("local", __FILE__, __LINE__),
         object.send(:binding).local_variable_get(:local)]
      end
    end
    expect(seen).to eq([local, local])
  end
end
