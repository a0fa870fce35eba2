# frozen_string_literal: true

RSpec.describe "on_potential_false_positives" do
  include TwoParticipants

  # A line of its own for each example, since a place is warned of only once.
  def doubtful(line = RSpec.current_example.metadata[:line_number])
    eval("protocol { a.sends(:x).to(b); optionally { a.sends(:comit).to(b) } }", binding,
         __FILE__, line) # rubocop:disable Style/EvalWithLocation
  end

  it "warns once for each place" do
    ObjectProtocol.on_potential_false_positives = :warn
    expect { 2.times { doubtful.satisfied_by?(&playing("x")) } }
      .to output(/\Aobject_protocol: potential false positive[^\n]*\n\z/).to_stderr
  end

  it "raises one of the gem's errors" do
    ObjectProtocol.on_potential_false_positives = :raise
    expect { doubtful.satisfied_by?(&playing("x")) }
      .to raise_error(be_a(ObjectProtocol::FalsePositiveError).and(be_a(ObjectProtocol::Error)))
  end

  it "says nothing of a test that fails anyway" do
    ObjectProtocol.on_potential_false_positives = :raise
    expect(doubtful.satisfied_by?(&playing("y"))).to be(false)
  end

  it "can be silenced" do
    ObjectProtocol.on_potential_false_positives = :nothing
    expect { doubtful.satisfied_by?(&playing("x")) }.not_to output.to_stderr
  end

  it "follows RSpec's setting until it is set" do
    ObjectProtocol.on_potential_false_positives = nil
    allow(RSpec::Expectations.configuration)
      .to receive(:on_potential_false_positives).and_return(:raise)
    expect(ObjectProtocol.on_potential_false_positives).to eq(:raise)
  end

  it "refuses another value", :ill_typed do
    expect { ObjectProtocol.on_potential_false_positives = true }
      .to raise_error(ArgumentError, /:warn, :raise or :nothing/)
  end

  it "accepts a binding from before(:context) or the top of a file", :subprocess do
    output, = run_rspec(<<~RUBY)
      require "object_protocol/rspec"
      ObjectProtocol.on_potential_false_positives = :raise
      early, late = Array.new(2) { ObjectProtocol.new(:list) { anyone.sends(:push).to(list) } }
      early.bind(list: [])
      RSpec.describe "it" do
        before(:context) { late.bind(list: []) }
        [early, late, early, late].each { |protocol| it { expect(protocol).to be_satisfied_by { list.push(1) } } }
      end
    RUBY
    expect(output).to include("4 examples, 0 failures")
  end
end
