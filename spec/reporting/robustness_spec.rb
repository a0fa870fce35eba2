# frozen_string_literal: true

RSpec.describe "A report" do
  include TwoParticipants

  def report(checked, &)
    matcher = be_satisfied_by(&as_a(&))
    matcher.matches?(checked)
    matcher.failure_message
  end

  def be_within_bounds
    have_attributes(bytesize: be < 10_000, lines: have_attributes(size: be < 100),
                    valid_encoding?: true)
  end

  it "keeps the stretch that matters of a million messages", :heavy do
    checked = protocol do
      a.sends(:x).to(b).at_least(:once)
      a.never_sends(:y).to(b)
    end
    text = report(checked) { |b| 1_000_000.times { |n| n == 600_000 ? b.y(n) : b.x(n) } }
    expect(text)
      .to be_within_bounds.and include("... 599,985 earlier messages", "with(599999)",
                                       "a.sent(:y).to(b).with(600000)", "forbidden")
  end

  it "keeps the failed expectation of hundreds, however long their values" do
    checked = protocol { 500.times { |n| a.sends(:x).to(b).with(n, "é" * 5_000) } }
    text = report(checked) { |b| 500.times { |n| b.x(n == 400 ? -1 : n, "é" * 5_000) } }
    expect(text).to be_within_bounds.and include("a.sends(:x).to(b).with(400,",
                                                 "argument 1: expected 400, got -1", "400 of 500")
  end

  {
    "a broken inspect" => [-> { Class.new { def inspect = raise(NotImplementedError) }.new },
                           "whose inspect raised NotImplementedError"],
    "an endless inspect" => [-> { Class.new { def inspect = "#{inspect}!" }.new },
                             "whose inspect raised SystemStackError"],
    "an inspect that is no string" => [-> { Class.new { def inspect = 1 }.new },
                                       "whose inspect raised"],
    "a huge inspect" => [-> { Class.new { def inspect = "line\n" * 1_000_000 }.new }, 'line\nline'],
    "a recursive array" => [-> { [].tap { |list| list << list } }, "[[...]]"],
    "a vast object" => [lambda {
      60.times.reduce(1) { |inner, _| Struct.new(:left, :right).new(inner, inner) }
    }, "left="],
    "a BasicObject" => [-> { BasicObject.new }, "#<BasicObject>"],
    "mixed encodings" => [-> { ["é", "\xFF".b, "é".encode("UTF-16LE")] }, '"\xFF"'],
    "an inspect in Latin-1" =>
      [-> { Class.new { def inspect = "é".encode("ISO-8859-1") }.new }, "with(é)"]
  }.each do |kind, (build, shown)|
    it "survives #{kind}" do
      expect(report(protocol { a.sends(:x).to(b).with("é") }) { |b| b.x(build.call) })
        .to be_within_bounds.and include(shown)
    end
  end

  it "is not built unless it is asked for, and is not recorded" do
    inspected = 0
    value = Class.new { define_method(:inspect) { "value #{inspected += 1}" } }.new
    checked = protocol { a.sends(:y).to(b) }
    expect(checked).not_to be_satisfied_by(&as_a { |b| b.x(value) })
    expect(inspected).to eq(0)
    expect(names_received(value) { report(checked) { |b| b.x(value) } }).to eq([])
  end

  it "says so when an argument has changed since it failed to match" do
    order = Struct.new(:state).new(:new)
    checked = protocol { a.sends(:x).to(b).with(having_attributes(state: :paid)) }
    expect(report(checked) { |b| b.x(order).state = :paid })
      .to include("did not match at the time, and has changed since")
  end

  describe "in colour", :subprocess do
    def output_with(*options, **env)
      run_rspec(<<~RUBY, *options, env: env.transform_keys(&:to_s)).first
        require "object_protocol/rspec"
        RSpec.describe "it" do
          2.times { it { expect(ObjectProtocol.new(:a) { anyone.sends(:<<).to(a).with(1) }.bind(a: [])).to be_satisfied_by { a << 2 } } }
        end
      RUBY
    end

    it "follows RSpec's setting and NO_COLOR" do
      outputs = [output_with("--force-color"), output_with("--no-color"),
                 output_with("--force-color", NO_COLOR: "1")]
      expect(outputs.map { |output| output.include?("\e[35m#<") }).to eq([true, false, false])
    end

    it "takes its palette from the environment" do
      expect(output_with("--force-color", OBJECT_PROTOCOL_COLORS: "missing=blue:unexpected=yellow"))
        .to include("\e[34manyone.sends", "\e[33m#<")
    end

    it "warns once of a bad palette, and uses the default" do
      output = output_with("--force-color", OBJECT_PROTOCOL_COLORS: "unexpected=plaid:nonsense")
      expect([output.scan("OBJECT_PROTOCOL_COLORS").size, output.include?("\e[35m#<")])
        .to eq([1, true])
    end
  end
end
