# frozen_string_literal: true

RSpec.describe "Comparing" do
  include TwoParticipants

  # Does its work at the first message that it gets, as a relation or a mail does.
  let(:lazy_class) do
    Class.new(BasicObject) do
      attr_reader :heard

      def initialize(value)
        @value = value
        @heard = []
      end

      def ==(other)
        @heard.push(:==)
        @value == other
      end

      def respond_to?(name, *)
        @heard.push(:respond_to?)
        @value.respond_to?(name)
      end

      def method_missing(name, ...) # rubocop:disable Style/MissingRespondToMissing
        @heard.push(name)
        @value.__send__(name, ...)
      end
    end
  end

  {
    "an array" => [], "a hash" => { a: 1 }, "a string" => "42", "a regexp" => /42/,
    "a range" => 1..2, "a range of strings" => "a".."b",
    "an integer" => 1, "a float" => 1.5, "a symbol" => :a, "nil" => nil, "a class" => String,
    "a time" => Time.at(0),
    "a nested array" => [[1]]
  }.each do |kind, expected|
    it "with #{kind} sends the argument nothing while the block runs" do
      lazy = lazy_class.new(Object.new)
      heard = nil
      argument = expected == [[1]] ? [lazy] : lazy
      script = as_a do |b|
        b.x(argument)
        heard = lazy.heard.dup
      end
      protocol { a.sends(:x).to(b).with(expected) }.satisfied_by?(&script)
      expect(heard).to eq([])
    end
  end

  it "gives the same verdict as before, by comparing once the block has ended" do
    expect(verdict(protocol { a.sends(:x).to(b).with([1]) },
                   &lazy_class.new([1]).then { |lazy| proc { |b| b.x(lazy) } })).to be(true)
  end

  it "trusts a lambda" do
    lazy = lazy_class.new([1])
    heard = nil
    script = as_a do |b|
      b.x(lazy)
      heard = lazy.heard.dup
    end
    protocol { a.sends(:x).to(b).with(->(value) { value.any? }) }.satisfied_by?(&script)
    expect(heard).to include(:any?)
  end
end
