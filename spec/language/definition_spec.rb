# frozen_string_literal: true

RSpec.describe "Defining a protocol" do
  include TwoParticipants

  def amount = 5

  it "may take the stand-ins as parameters, and call the caller's helpers" do
    @count = 2
    checks = [protocol { |one, two| one.sends(:x).to(two).with(amount).exactly(@count) },
              protocol { |b, a| a.sends(:x).to(b) }]
    expect(checks.map { |checked| checked.satisfied_by?(&playing("x(5) x(5)")) })
      .to eq([true, true])
  end

  it "may be built dynamically, with lambda, eval, send and blocks from elsewhere" do
    writer = Class.new do
      def write(scope) = scope.in_order { a.sends(name).to(b) }
      def name = :z
    end
    checked = protocol do
      positive = lambda do |number| # rubocop:disable Lint/UselessAssignment -- eval reads it
        return number.positive?
      end
      public_send(:in_order) { eval("a.sends(:x).to(b).with(positive)", nil, __FILE__, __LINE__) }
      writer.new.write(self)
    end
    expect([checked.satisfied_by?(&playing("x(1) z")), checked.satisfied_by?(&playing("x(0) z"))])
      .to eq([true, false])
  end

  it "cannot be changed afterwards" do
    kept = nil
    checked = protocol { kept = [a, a.sends(:x).to(b)] }
    expect { kept.first.sends(:y) }.to raise_error(ObjectProtocol::DefinitionError, /cannot change/)
    expect { kept.last.with(1) }.to raise_error(ObjectProtocol::DefinitionError, /cannot change/)
    expect(checked.expectations).to be_frozen
  end

  {
    "no .to" => [/Add \.to/, proc { a.sends(:x) }],
    "no .to, nested" => [/Add \.to/, proc { optionally { a.never_sends(:x) } }],
    "a .to given a name" => [/participants \(a, b\), not :b/, proc { a.sends(:x).to(:b) }],
    "a .to given anyone" => [/not anyone/, proc { a.sends(:x).to(anyone) }],
    "a message that is no name" => [/Use a Symbol/, proc { a.sends(1).to(b) }],
    "a negative count" => [/at_least\(-1\) is not a count/, proc {
      a.sends(:x).to(b).at_least(-1)
    }],
    "a second count" => [/already has a count/, proc { a.sends(:x).to(b).once.twice }],
    "times with no count" => [/exactly\(n\)/, proc { a.sends(:x).to(b).times }],
    "a second with" => [/already has its \.with/, proc { a.sends(:x).to(b).with(1).with(2) }],
    "two outcomes" => [/already has its \.returning/, proc {
      a.sends(:x).to(b).returning(1).raising(IOError)
    }],
    "a count on a negative" => [/cannot have a count/, proc { a.never_sends(:x).to(b).once }],
    "a during on a negative" => [/cannot have a during/, proc {
      a.doesnt_send(:x).to(b).during { nil }
    }],
    "an empty one_of" => [/at least one member/, proc { one_of { nil } }],
    "an optional doesnt_send" => [/forbids nothing/, proc {
      optionally { a.doesnt_send(:x).to(b) }
    }],
    "skippable rounds of one" => [/forbids nothing/, proc {
      repeatedly(0..2) { in_order { a.doesnt_send(:x).to(b) } }
    }],
    "an empty range of rounds" => [/is not a count/, proc { repeatedly(3..1) { nil } }],
    "a block that would be ignored" => [/\.during/, proc {
      a.sends(:x).to(b) { a.sends(:y).to(b) }
    }],
    "a raising of no exception" => [/could never match nil/, proc {
      a.never_sends(:x).to(b).raising(nil)
    }],
    "a raising of another class" => [/could never match Integer/, proc {
      a.never_sends(:x).to(b).raising(Integer)
    }],
    "a raising of two classes" => [/could never match KeyError/, proc {
      a.never_sends(:x).to(b).raising(IOError, KeyError)
    }],
    "a message sent to a stand-in" =>
      [/a is a stand-in.*sends\(:name\)/, proc { a.send(:x).to(b) }],
    "rspec-mocks' never" => [/never_sends/, proc { a.sends(:x).to(b).never }],
    "rspec-mocks' and_return" => [/\.returning/, proc { a.sends(:x).to(b).and_return(1) }],
    "any_args twice" => [/only once/, proc { a.sends(:x).to(b).with(any_args, 1, any_args) }],
    "doesnt_send in in_any_order" => [/never_sends/, proc {
      in_any_order { a.doesnt_send(:x).to(b) }
    }],
    "doesnt_send in in_parallel" => [/never_sends/, proc {
      in_parallel { a.doesnt_send(:x).to(b) }
    }],
    "doesnt_send in one_of" => [/never_sends/, proc { one_of { a.doesnt_send(:x).to(b) } }]
  }.each do |mistake, (fix, block)|
    it "refuses #{mistake}, naming the line and the fix", :located do
      # The mistake is on the block's only line of code, which may follow the line that opens it.
      path, line = block.source_location
      line += 1 if File.readlines(path)[line - 1].end_with?("{\n", "do\n")
      place = "#{path}:#{line}"
      expect { ObjectProtocol.new(:a, :b, &block) }
        .to raise_error(ObjectProtocol::DefinitionError, fix) do |error|
          expect([error.message, error.backtrace.first]).to all(include(place))
        end
    end
  end

  it "refuses a repeated, reserved or malformed name", :ill_typed do
    { %i[a a] => /named twice/, [:anyone] => /reserved/, [:bind] => /reserved/,
      [1] => /Use a Symbol/ }.each do |names, fix|
        expect { ObjectProtocol.new(*names) { nil } }
          .to raise_error(ObjectProtocol::DefinitionError, fix)
      end
  end

  it "refuses any_message as a value, before it can make a negative expectation pass" do
    expect do
      protocol { a.never_sends(:x).to(b).with([any_message]) }.satisfied_by?(&as_a { |b| b.x([1]) })
    end
      .to raise_error(ObjectProtocol::DefinitionError, /Use anything/)
  end

  it "needs its blocks" do
    [-> { ObjectProtocol.new(:a) }, -> { ObjectProtocol.record(a:) },
     -> { protocol { in_order } }, -> { protocol { a.sends(:x).to(b).during } }].each do |call|
       expect(&call).to raise_error(ArgumentError, /needs a block/)
     end
  end

  it "has errors with one base" do
    expect([ObjectProtocol::DefinitionError, ObjectProtocol::BindingError,
            ObjectProtocol::LimitError]).to all(be < ObjectProtocol::Error)
    expect(ObjectProtocol::Error.superclass).to be(StandardError)
  end

  describe "a negative expectation that could never fail" do
    def forbidding(name, receiver)
      ObjectProtocol.new(:b) { anyone.never_sends(name).to(b) }.bind(b: receiver)
        .satisfied_by? { nil }
    end

    it "is refused, with the nearest name" do
      expect { forbidding(:delivr, b) }
        .to raise_error(ObjectProtocol::BindingError, /did you mean :deliver\?/)
      expect { protocol { a.sends(:delivr).to(b).exactly(0) } }
        .to raise_error(ObjectProtocol::BindingError)
      expect { protocol { a.sends(:delivr).to(b).at_most(2) } }
        .to raise_error(ObjectProtocol::BindingError)
      expect { forbidding(:delivr, ObjectProtocol.any_instance_of(Target)) }
        .to raise_error(ObjectProtocol::BindingError)
    end

    it "includes one on a private or unwatched method, or on what a double does not answer" do
      [[:puts, b], [:object_id, b], [:refund, double]].each do |name, receiver|
        expect { forbidding(name, receiver) }
          .to raise_error(ObjectProtocol::BindingError, /could never fail/)
      end
    end

    it "does not include one that method_missing may answer" do
      ghost = Class.new(BasicObject) { def method_missing(*) = nil }.new # rubocop:disable Style/MissingRespondToMissing
      expect([ghost, spy, double(refund: 1)].map { |receiver| forbidding(:refund, receiver) })
        .to all(be(true))
    end
  end
end
