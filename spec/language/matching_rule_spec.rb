# frozen_string_literal: true

require "yaml"

RSpec.describe "The matching rule" do
  include TwoParticipants

  %w[matching clause].flat_map { |kind| YAML.load_file("#{__dir__}/../fixtures/#{kind}_cases.yml") }
    .each do |row|
      describe row.fetch("name") do
        let(:checked) { protocol { instance_eval(row.fetch("protocol")) } }

        { "satisfied_by" => true, "not_satisfied_by" => false }.each do |key, wanted|
          row.fetch(key).each do |trace|
            it "is #{key.tr("_", " ")} #{trace.inspect}, live and afterwards" do
              expect(checked.satisfied_by?(&playing(trace))).to be(wanted)
              expect(checked.satisfied_by?(ObjectProtocol.record(a:, b:, &playing(trace))))
                .to be(wanted)
            end
          end
        end
      end
    end

  def verdicts(checked, *traces) = traces.map { |trace| checked.satisfied_by?(&playing(trace)) }

  it "tries a pairing that leaves a member unmet for longer" do
    checked = protocol do
      in_any_order do
        a.sends(:w).to(b)
        a.sends(:w).to(b).with(1)
      end
      a.doesnt_send(:x).to(b)
      a.sends(:z).to(b)
    end
    expect(verdicts(checked, "w(1) w(2) x w(1) z", "w(1) w(2) x z")).to eq([true, false])
  end

  it "holds a branch's doesnt_send over that branch's own gap" do
    checked = protocol do
      in_parallel do
        in_order do
          a.sends(:lock).to(b)
          a.doesnt_send(:x).to(b)
          a.sends(:unlock).to(b)
        end
        a.sends(:y).to(b)
      end
    end
    expect(verdicts(checked, "x lock y unlock x", "lock x y unlock", "lock y x unlock"))
      .to eq([true, false, false])
  end

  it "keeps a during to its thread, though not to its fiber" do
    checked = protocol { a.sends(:tx).to(b).during { a.sends(:insert).to(b) } }
    expect(verdict(checked) { |b| b.tx { Thread.new { b.insert }.join } }).to be(false)
    expect(verdict(checked) { |b| b.tx { Fiber.new { b.insert }.resume } }).to be(true)
  end

  it "ends a during when its message raises" do
    checked = protocol { a.sends(:tx).to(b).during { a.sends(:insert).to(b) } }
    expect(verdict(checked) { |b| catch(:out) { b.tx { throw :out } } || b.insert }).to be(false)
  end

  it "reads counts as RSpec spells them" do
    counts = [[:exactly, 2], %i[exactly twice], [:at_least, 3], %i[at_most once]]
    result = counts.map do |count|
      verdicts(protocol { a.sends(:x).to(b).public_send(*count).times }, "x x").first
    end
    expect(result)
      .to eq([true, true, false, false])
  end

  it "reads the rounds of a loop from a number or any range" do
    result = [2, (..2), (1...2), (3..)].map do |rounds|
      verdicts(protocol { repeatedly(rounds) { a.sends(:x).to(b) } }, "x x").first
    end
    expect(result)
      .to eq([true, true, false, false])
  end

  it "lets anyone be the test itself" do
    expect(protocol { anyone.sends(:x).to(b) }.satisfied_by? { b.x }).to be(true)
    expect(protocol { anyone.never_sends(:x).to(b) }.satisfied_by? { b.x }).to be(false)
    expect(protocol { a.sends(:x).to(b) }.satisfied_by? { b.x }).to be(false)
  end

  describe "housekeeping" do
    it "can be named" do
      expect(verdict(protocol { a.sends(:nil?).to(b) }, &->(b) { b.nil? })).to be(true)
    end

    it "is no message for any_message or no_other_messages" do
      [protocol { a.never_sends(any_message).to(b) },
       protocol { no_other_messages }].each do |checked|
         expect([verdict(checked) { |b| b.respond_to?(:x) && b.frozen? },
                 verdict(checked) { |b| b.x(1) }]).to eq([true, false])
       end
    end

    it "does not cover new, or a class's own version of a common method" do
      klass = Class.new { def self.to_s = "mine" }
      strict = ObjectProtocol.new(:a, :b) { no_other_messages }.bind(a:, b: klass)
      verdict = %i[name new to_s].map do |name|
        strict.satisfied_by? { a.act { klass.__send__(name) } }
      end
      expect(verdict).to eq([true, false, false])
    end
  end

  it "is strict only between two different participants of the protocol" do
    strict = protocol { no_other_messages }
    other = Target.new
    expect(strict.satisfied_by? { b.x || b.instance_eval { y } }).to be(true)
    expect(strict.satisfied_by?(ObjectProtocol.record(a:, b:, other:) { a.act { other.x } }))
      .to be(true)
  end

  it "lets one object play two parts" do
    both = ObjectProtocol.new(:a, :reader, :writer) do
      a.sends(:x).to(reader)
      a.sends(:y).to(writer)
    end
    expect(both.bind(a:, reader: b, writer: b).satisfied_by?(&playing("x y"))).to be(true)
  end
end
