# frozen_string_literal: true

require "rspec/matchers/fail_matchers"

RSpec.describe "The RSpec matchers" do
  include TwoParticipants
  include RSpec::Matchers::FailMatchers

  let(:checked) { protocol { a.sends(:x).to(b) } }

  describe "be_satisfied_by" do
    it "takes a do block, and not_to" do
      expect(checked).to be_satisfied_by do
        playing("x").call
      end
      expect(checked).not_to be_satisfied_by do
        playing("y").call
      end
    end

    it "composes, has a description, and runs its block once however often it is asked" do
      runs = 0
      matcher = be_satisfied_by do
        runs += 1
        playing("x").call
      end
      expect(checked).to be_an(ObjectProtocol).and(matcher).and(matcher)
      expect([checked]).to include(matcher)
      expect([runs, matcher.description]).to eq([1, "be satisfied by the block"])
    end

    it "runs again for a new binding" do
      matcher = be_satisfied_by(&playing("x"))
      expect([matcher.matches?(checked), matcher.matches?(checked.bind(a:, b: Target.new))])
        .to eq([true, false])
    end

    it "works under aggregate_failures" do
      both = -> { aggregate_failures { 2.times { expect(checked).to be_satisfied_by { nil } } } }
      expect(&both).to raise_error(RSpec::Expectations::MultipleExpectationsNotMetError,
                                   /Got 2 failures.*<empty execution>/m)
    end

    it "refuses a block that a compound has swallowed" do
      expect do
        expect(checked).to be_satisfied_by.and be_an(ObjectProtocol) do
          playing("x").call
        end
      end.to raise_error(ArgumentError, /needs a block/)
    end

    it "refuses what is no protocol, no execution, or lacks a participant", :ill_typed do
      expect { expect(1).to be_satisfied_by { nil } }
        .to raise_error(ArgumentError, /1 is not a protocol/)
      expect { expect(checked).to be_satisfied_by([]) }
        .to raise_error(ArgumentError, /is not an execution/)
      expect { expect(checked).not_to be_satisfied_by(ObjectProtocol.record(a:) { nil }) }
        .to raise_error(ObjectProtocol::BindingError, /no participant named b/)
    end

    it "points RSpec's Failure/Error line at the user's code", :subprocess do
      output, = run_rspec(<<~RUBY)
        require "object_protocol/rspec"
        RSpec.describe "it" do
          it("fails") { expect(ObjectProtocol.new(:a) { a.sends(:pop).to(a) }.bind(a: [])).to be_satisfied_by {} }
          it("errs") { ObjectProtocol.new(:a) { a.sends(:pop) } }
        end
      RUBY
      expect(output.scan(%r{Failure/Error: it\("(\w+)"}).flatten).to eq(%w[fails errs])
    end
  end

  describe "have_message" do
    before(:context) do
      sender = Actor.new
      @target = Target.new
      @execution = ObjectProtocol.record(sender:, target: @target) do
        sender.act(target) do |b|
          b.x(1)
          b.x(k: 2)
          b.y { nil }
        end
        target.z
      end
    end

    it "means at least once, from and to anyone" do
      expect(@execution).to have_message(:x).and have_message(:z).and have_message(:act).to(:sender)
      expect(@execution).not_to have_message(:z).from(:sender)
    end

    it "takes arguments, outcomes and counts" do
      expect(@execution).to have_message(:x).from(:sender).to(@target).with(1).returning(1).once
      expect(@execution).to have_message(:x).with(k: 2)
        .and have_message(:x).at_most(2).times.and have_message(:y).with_block
      expect { expect(@execution).to have_message(:x).once }.to fail_including("too many")
      expect { expect(@execution).not_to have_message(:x).with(1) }.to fail_including("forbidden")
    end

    it "serves a protocol by its participants' names" do
      expect(ObjectProtocol.new(:sender, :target) { sender.sends(:x).to(target).twice })
        .to be_satisfied_by(@execution)
    end

    it "stands beside have_received, on the same spy" do
      watched = spy
      execution = ObjectProtocol.record(watched:) { watched.ping(1) }
      expect(execution).to have_message(:ping).with(1).once
      expect(watched).to have_received(:ping).with(1).once
    end

    it "has a description" do
      expect(have_message(:x).to(:b).from(:a).with(1).once.description)
        .to eq("have message :x from a to b with(1).once")
    end

    it "refuses an unknown participant, a negated count and a negated misspelling" do
      expect { expect(@execution).not_to have_message(:x).to(:traget) }
        .to raise_error(ObjectProtocol::BindingError, /sender, target/)
      expect { expect(@execution).not_to have_message(:x).once }
        .to raise_error(ObjectProtocol::DefinitionError, /cannot have a count/)
      expect { expect(@execution).not_to have_message(:delivr).to(:target) }
        .to raise_error(ObjectProtocol::BindingError, /did you mean :deliver/)
    end
  end

  it "serve a whole suite from one execution", :subprocess do
    output, = run_rspec(<<~RUBY)
      require "object_protocol/rspec"
      RSpec.configure { |config| config.before(:suite) { $execution = ObjectProtocol.record(list: []) { list << 1 } } }
      RSpec.describe("it") { 2.times { it { expect($execution).to have_message(:<<).with(anything) } } }
    RUBY
    expect(output).to include("2 examples, 0 failures")
  end
end
