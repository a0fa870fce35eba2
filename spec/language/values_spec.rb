# frozen_string_literal: true

require "stringio"
require "timeout"

RSpec.describe "Values" do
  include TwoParticipants

  def takes?(expected, actual)
    verdict(protocol { a.sends(:x).to(b).with(expected) }) { |b| b.x(actual) }
  end

  [
    [nil, nil, false], [1, 1.0, 2], [String, "s", :s], [/^a/, "ab", "ba"], [1..3, 2, 4],
    [->(n) { n.odd? }, 1, 2],
    [[1, [Integer]], [1, [2]], [1, [2, 3]]], [{ k: [/a/] }, { k: ["a"] }, { k: ["a"], j: 1 }],
    [{ k: nil }, { k: nil }, { j: nil }],
    [{ Symbol => 1 }, { k: 1 }, { "k" => 1 }]
  ].each do |expected, good, bad|
    it "matches #{expected.inspect[0, 20]} to #{good.inspect} and not to #{bad.inspect}" do
      expect([takes?(expected, good), takes?(expected, bad)]).to eq([true, false])
    end
  end

  it "matches an identical value that is not even equal to itself, and recursive ones",
     :ill_typed do
       cycles = Array.new(2) { [1].tap { |list| list << list } }
       expect([takes?(Float::NAN, Float::NAN), takes?(*cycles), takes?(BasicObject.new, 1)])
         .to eq([true, true, false])
     end

  it "tells no arguments from nil, and from any" do
    checks = [protocol { a.sends(:x).to(b).with(nil) }, protocol { a.sends(:x).to(b).with },
              protocol { a.sends(:x).to(b) }]
    expect(checks.map { |checked| checked.satisfied_by?(&playing("x")) }).to eq([false, true, true])
  end

  it "wants keywords for keywords, and takes either form for a hash" do
    checks = [protocol { a.sends(:x).to(b).with(k: 1) },
              protocol { a.sends(:x).to(b).with({ k: 1 }) }]
    result = checks.map do |checked|
      [verdict(checked) { |b| b.x(k: 1) }, verdict(checked) { |b| b.x({ k: 1 }) }]
    end
    expect(result)
      .to eq([[true, false], [true, true]])
  end

  it "matches a stand-in to its participant, wherever it stands" do
    checked = protocol { a.sends(:x).to(b).with([a], { b => 1 }, hash_including(to: a)) }
    expect(verdict(checked) { |b| b.x([self], { b => 1 }, to: self, more: 1) }).to be(true)
    expect(verdict(checked) { |b| b.x([self], { b => 1 }, to: Actor.new) }).to be(false)
  end

  it "checks for a block" do
    checked = protocol { a.sends(:x).to(b).with_block }
    expect([verdict(checked) { |b| b.x { 1 } }, verdict(checked) { |b| b.x(1) }])
      .to eq([true, false])
  end

  describe "outcomes" do
    it "checks a return value and stubs nothing" do
      checked = protocol { a.sends(:x).to(b).returning(Integer) }
      expect([verdict(checked) { |b| b.x(1) }, verdict(checked) { |b| b.x("1") }])
        .to eq([true, false])
    end

    it "checks an error and its message" do
      explode = proc { |b| b.explode rescue nil }
      wanted = [[IOError], [StandardError, "boom"], [IOError, /oo/], ["boom"], [KeyError],
                [IOError, "bang"]]
      result = wanted.map do |error|
        verdict(protocol { a.sends(:explode).to(b).raising(*error) }, &explode)
      end
      expect(result)
        .to eq([true, true, true, true, false, false])
    end

    it "takes any pattern that an error could match" do
      by_its_own_rule = Class.new { def self.===(error) = error.message == "boom" }
      wanted = [[Object], [Kernel], [by_its_own_rule], [be_an(IOError), String],
                [->(error) { error.is_a?(IOError) }, include("oo")]]
      result = wanted.map do |error|
        verdict(protocol { a.sends(:explode).to(b).raising(*error) }) { |b| b.explode rescue nil }
      end
      expect(result)
        .to all(be(true))
    end

    it "takes a throw for neither" do
      checks = [protocol { a.sends(:x).to(b).returning(nil) },
                protocol { a.sends(:x).to(b).raising(Exception) }]
      expect(checks.map { |checked| verdict(checked) { |b| catch(:out) { b.x { throw :out } } } })
        .to eq([false, false])
    end
  end

  describe "RSpec's matchers" do
    outside = ObjectProtocol.new(:a, :b) do
      a.sends(:x).to(b).with(anything, include(1), be > 0, any_args, kind_of(Symbol))
    end

    it "work in a protocol defined outside an example" do
      checked = outside.bound_to(a:, b:)
      expect(verdict(checked) { |b| b.x(nil, [1], 1, :s) }).to be(true)
      expect(verdict(checked) { |b| b.x(nil, [1], 1, 2, 3, :s) }).to be(true)
      expect(verdict(checked) { |b| b.x(nil, [1], 0, :s) }).to be(false)
    end

    it "include no_args, and a bare be" do
      expect([verdict(protocol { a.sends(:x).to(b).with(no_args) }) { |b| b.x(1) },
              takes?(be, nil), takes?(be, 1)])
        .to eq([false, false, true])
    end

    it "judge each message afresh" do
      checked = protocol do
        a.sends(:x).to(b).with(hash_including(ids: all(be_odd) & contain_exactly(be_odd, be_odd)))
          .once
      end
      expect(verdict(checked) { |b| [[2, 3], [1, 3], [1]].each { |ids| b.x(ids:) } }).to be(true)
    end
  end

  describe "are judged as they were" do
    it "for a buffer that is reused" do
      checked = protocol { %w[a ab].each { |text| a.sends(:x).to(b).with(text).returning(text) } }
      expect(verdict(checked) { |b| b.x(b.x(+"a") << "b").clear }).to be(true)
    end

    it "for a hash that the callee fills" do
      result = verdict(protocol { a.sends(:x).to(b).with({}) }) do |b|
        {}.then { |hash| b.x(hash) { hash[:k] = 1 } }
      end
      expect(result).to be(true)
    end

    it "and still match the very object that was sent, but no other that has become like it" do
      [[{}, ->(hash) { hash[:k] = 1 }], [[], ->(list) { list << 1 }],
       [+"", ->(text) { (text << "a").freeze }]].each do |empty, fill|
         sent, other = Array.new(2) { empty.dup }
         execution = ObjectProtocol.record(b:) { b.x(sent, [{ k: sent }]) }
         [sent, other].each(&fill)
         expect(execution).to have_message(:x).with(sent, [{ k: sent }]).returning(sent)
           .and have_message(:x).with(empty, anything)
         expect(execution).not_to have_message(:x).with(other, anything)
         expect(execution).to have_message(:x).with(be(sent), [{ k: equal(sent) }])
           .returning(be(sent))
         expect(execution).not_to have_message(:x).with(be(other), anything)
       end
    end

    it "with their instance variables" do
      tagged = [+"", [], {}]
      tagged.each { |value| value.instance_variable_set(:@tag, :sent) }
      tagged.flat_map { [_1, _1.dup.freeze] }.each do |value|
        execution = ObjectProtocol.record(b:) { b.x(value) }
        value.instance_variable_set(:@tag, :later) unless value.frozen?
        expect(execution).to have_message(:x).with(lambda { |copy|
          copy.instance_variable_get(:@tag) == :sent
        })
      end
    end

    it "with each instance variable once, when the original is frozen or has an id" do
      [+"", [], {}].each { |value| value.instance_variable_set(:@tag, :sent) }
        .product(%i[freeze object_id]) do |tagged, step|
          value = tagged.dup.tap(&step)
          execution = ObjectProtocol.record(b:) { b.x(value) }
          expect(execution).to have_message(:x).with(having_attributes(instance_variables: [:@tag]))
        end
    end

    it "for any object, in a live check" do
      order = Struct.new(:state).new(:new)
      checked = protocol { a.sends(:x).to(b).with(having_attributes(state: :new)) }
      expect(checked.satisfied_by?(&as_a { |b| b.x(order).state = :paid })).to be(true)
    end
  end

  describe "comparing" do
    it "uses up no stream" do
      [[1], include("one\n"), all(be_a(String)), match(["one\n"]),
       contain_exactly("one\n")].each do |pattern|
         io = StringIO.new("one\n")
         checked = protocol do
           a.sends(:x).to(b).with(pattern)
           a.sends(:y).to(b).with(hash_including(io: pattern))
         end
         script = as_a do |b|
           b.x(io)
           b.x(io.each_line)
           b.y(io:)
         end
         expect(checked.satisfied_by?(&script)).to be(false)
         expect(io.read).to eq("one\n")
       end
    end

    it "still matches a stream by its class or its attributes" do
      result = [be_a(StringIO), having_attributes(pos: 0), StringIO].map do |pattern|
        takes?(pattern, StringIO.new)
      end
      expect(result).to all(be(true))
    end

    it "sends nothing to an argument that is not constrained" do
      untouchable = Class.new(BasicObject) do
        %i[== ! equal? method_missing].each { |name| define_method(name) { |*| ::Kernel.abort } }
      end.new
      checked = protocol do
        a.sends(:x).to(b)
        a.sends(:y).to(b).with(1)
      end
      result = verdict(checked) do |b|
        b.x(untouchable)
        b.y(1)
      end
      expect(result).to be(true)
    end

    it "is not recorded, here or in an enclosing execution" do
      checked = protocol do
        a.sends(:x).to(b).with(->(value) { value.y.nil? })
        anyone.never_sends(:y).to(b)
      end
      expect(names_received(b) { expect(checked).to be_satisfied_by(&as_a { |b| b.x(b) }) })
        .to eq([:x])
    end

    it "leaves the sender's $~ and $! alone" do
      seen = nil
      checked = protocol do
        a.sends(:x).to(b).with(/b/)
        a.sends(:x).to(b).with(->(_) { raise "inner" })
      end
      checked.satisfied_by?(&as_a do |b|
        raise "outer"
      rescue RuntimeError
        "a" =~ /a/
        b.x("b")
        seen = [Regexp.last_match(0), $!.message] # rubocop:disable Style/SpecialGlobalVars
      end)
      expect(seen).to eq(%w[a outer])
    end

    it "takes an error for a mismatch, and raises it after the block for a negative expectation" do
      broken = ->(_) { raise "broken matcher" }
      finished = false
      expect(takes?(broken, 1)).to be(false)
      checked = protocol { a.never_sends(:x).to(b).with(broken) }
      script = as_a { |b| finished = b.x(true) }
      expect { checked.satisfied_by?(&script) }
        .to raise_error("broken matcher")
      expect(finished).to be(true)
    end

    it "does not swallow a timeout" do
      checked = protocol { a.sends(:x).to(b).with(->(_) { sleep }) }
      expect { Timeout.timeout(0.05, IOError) { checked.satisfied_by?(&playing("x(1)")) } }
        .to raise_error(IOError)
    end
  end
end
