# frozen_string_literal: true

RSpec.describe "send_to with stubbed" do
  include Failures

  before do
    ObjectProtocol.on_potential_false_positives = :raise
    stub_const("Shell", Class.new do
      def self.open(_path) = :real
      def run(_command = nil, **) = :real
      def login = secret
      def outranks?(other) = other.rank

      protected

      def rank = :real

      private

      def secret = :real
    end)
  end

  let(:shell) { Shell.new }
  let(:seen) { [] }

  def shells = ObjectProtocol.any_instance_of(Shell)

  describe "answers" do
    it "with nil" do
      expect { seen << shell.run }.to send_to(shell, :run).stubbed
      expect(seen).to eq([nil])
    end

    [nil, false, { key: 1 }, [1, 2], proc { :called }].each do |value|
      it "with the very #{value.class} that it is given" do
        expect { seen << shell.run }.to send_to(shell, :run).stubbed(value)
        expect(seen).to contain_exactly(be(value))
      end
    end

    it "with what its block gives for the arguments, the keywords and the block" do
      matcher = send_to(shell, :run).stubbed { |line, env:, &block| [line, env, block.call] }
      expect { seen << shell.run("ls", env: 1) { :inner } }.to matcher
      expect(seen).to eq([["ls", 1, :inner]])
    end

    it "with a hash that was passed as one still a hash" do
      matcher = send_to(shell, :run).stubbed { |*values, **keywords| [values, keywords] }
      expect { seen << shell.run({ env: 1 }) }.to matcher
      expect(seen).to eq([[[{ env: 1 }], {}]])
    end

    it "with a do block, which Ruby gives to `to`" do
      expect { seen << shell.run("ls") }.to send_to(shell, :run).stubbed.once do |line|
        "ran #{line}"
      end
      expect(seen).to eq(["ran ls"])
    end

    it "with the error of its block" do
      expect { shell.run }.to send_to(shell, :run).stubbed {
        raise IOError
      }.and raise_error(IOError)
    end

    it "calls with other arguments too" do
      expect { seen << shell.run("a") << shell.run("b") }
        .to send_to(shell, :run).with("a").stubbed(1)
      expect(seen).to eq([1, 1])
    end

    it "a forbidden call, which still fails" do
      text = failure_of { expect { seen << shell.run }.not_to send_to(shell, :run).stubbed(1) }
      expect([text, seen]).to match([/not to send :run/, [1]])
    end

    it "a call through a Method" do
      method = shell.method(:run)
      expect { seen.push(method.call, *["a"].map(&shell.method(:run))) }
        .to send_to(shell, :run).twice.stubbed(1)
      expect(seen).to eq([1, 1])
    end

    it "but lets its own block reach the real method through a Method" do
      real = shell.method(:run)
      expect { seen << shell.run }.to send_to(shell, :run).stubbed { [real.call] }
      expect(seen).to eq([[:real]])
    end

    it "a call on another thread" do
      expect { seen << Thread.new { shell.run }.value }.to send_to(shell, :run).stubbed(1)
      expect(seen).to eq([1])
    end

    it "every call, after a protocol has stopped counting them", :heavy do
      logging_in = ObjectProtocol.new(:shell) { anyone.sends(:login).to(shell) }.bind(shell:)
      work = proc { 300.times { seen << shell.run } && shell.login }
      expect { logging_in.satisfied_by?(&work) }.to send_to(shell, :run).exactly(300).stubbed(1)
      expect(seen.uniq).to eq([1])
    end

    it "a matcher's call, which is not counted" do
      asking = ->(_) { seen << shell.run }
      expect { shell.run("a") }.to send_to(shell, :run).with(asking).stubbed(1)
      expect(seen).to eq([1])
    end

    it "no call of the gem's own" do
      pattern = Struct.new(:text) { def ===(other) = other == text }.new("a")
      expect { shell.run("a") }
        .to send_to(pattern, :===).at_most(0).stubbed(false).and send_to(shell, :run).with(pattern)
    end

    it "no other object" do
      expect { seen << Shell.new.run << shell.clone.run }.not_to send_to(shell, :run).stubbed
      expect(seen).to eq(%i[real real])
    end
  end

  describe "works on" do
    it "a frozen object" do
      shell.freeze
      expect { seen << shell.run }.to send_to(shell, :run).stubbed(1)
      expect([seen, shell.frozen?]).to eq([[1], true])
    end

    it "a class, and a subclass that overrides the method" do
      subclass = Class.new(Shell) { def self.open = :own }
      expect { seen << Shell.open("a") << subclass.open }.to send_to(Shell, :open).twice.stubbed(1)
      expect(seen).to eq([1, 1])
    end

    it "a class, and a subclass that has made the method private" do
      subclass = Class.new(Shell) { private_class_method :new }
      expect { seen << subclass.instance_eval { new } }.to send_to(Shell, :new).stubbed(1)
      expect(seen).to eq([1])
    end

    it "a subclass, and not the class above it" do
      subclass = Class.new(Shell)
      expect { seen << Shell.open("a") << subclass.open("a") }.to send_to(subclass, :open).stubbed
      expect(seen).to eq([:real, nil])
    end

    it "any instance" do
      expect { seen << Shell.new.run }.to send_to(shells, :run).stubbed(1)
      expect(seen).to eq([1])
    end

    it "equal records, though their equality calls the stubbed method" do
      record = Class.new(Shell) { def eql?(other) = run == other.run }
      expect { seen << record.new.run }
        .to send_to(ObjectProtocol.any_equal_to(record.new), :run).stubbed(1)
      expect(seen).to eq([1])
    end

    it "a private method, which stays private" do
      expect { seen << shell.login << shell.respond_to?(:secret) }
        .to send_to(shell, :secret).stubbed(1)
      expect(seen).to eq([1, false])
    end

    it "a protected method of just that object" do
      other = Shell.new
      expect { seen << other.outranks?(shell) << shell.outranks?(other) }
        .to send_to(shell, :rank).stubbed(1)
      expect(seen).to eq([1, :real])
    end

    it "a function of Kernel's" do
      expect { seen << shell.instance_eval { rand(5) } }.to send_to(shell, :rand).stubbed(9)
      expect(seen).to eq([9])
    end
  end

  describe "for a name that method_missing answers" do
    let(:finder) do
      Class.new do
        def method_missing(name, *) = respond_to_missing?(name) ? :real : super
        def respond_to_missing?(name, *) = name.start_with?("find_")
      end
    end

    it "answers that name and no other" do
      one = finder.new
      expect { seen << one.find_a << one.find_b }.to send_to(one, :find_a).stubbed(1)
      expect(seen).to eq([1, :real])
    end

    it "makes no method exist that an instance denies having" do
      matcher = send_to(ObjectProtocol.any_instance_of(finder), :erase).stubbed
      ObjectProtocol.on_potential_false_positives = :nothing
      expect { expect { finder.new.erase }.to matcher }.to raise_error(NoMethodError, /:erase/)
    end
  end

  describe "on a double that has been allowed nothing" do
    { double: [], instance_double: ["Shell"], instance_spy: ["Shell"] }.each do |kind, arguments|
      it "answers for a bare #{kind}, which says that it responds" do
        bare = public_send(kind, *arguments)
        expect { seen << bare.respond_to?(:run) << bare.run }.to send_to(bare, :run).stubbed(1)
        expect(seen).to eq([true, 1])
      end
    end

    it "can forbid the call" do
      bare = instance_double(Shell)
      expect { nil }.not_to send_to(bare, :run).stubbed
    end

    it "leaves it bare" do
      bare = instance_double(Shell)
      expect { bare.run }.to send_to(bare, :run).stubbed
      expect { bare.run }.to raise_error(RSpec::Mocks::MockExpectationError, /unexpected/)
    end

    it "leaves what the block has allowed it" do
      bare = instance_double(Shell)
      expect { allow(bare).to receive(:run).and_return(2) }.not_to send_to(bare, :run).stubbed
      expect(bare.run).to eq(2)
    end

    it "refuses a method that the doubled class lacks" do
      bare = instance_double(Target)
      expect { expect { bare.inzert }.to send_to(bare, :inzert).stubbed }
        .to raise_error(ObjectProtocol::BindingError, /Did you mean :insert\?/)
    end

    it "takes a name that the doubled class answers by method_missing" do
      bare = class_double(Class.new { def self.respond_to_missing?(name, _) = name == :welcome })
      expect { bare.welcome(1) }.to send_to(bare, :welcome).stubbed
    end
  end

  describe "is gone" do
    def state_of(object)
      [object.run, object.singleton_methods, object.method(:run).owner, Marshal.dump(object)]
    end

    {
      "when the block ends" => proc {},
      "when the block raises" => proc { raise IOError },
      "when the block throws" => proc { throw :out }
    }.each do |how, ending|
      it how do
        ObjectProtocol.on_potential_false_positives = :nothing
        before = state_of(shell)
        catch(:out) do
          expect { (seen << shell.run) && ending.call }.to send_to(shell, :run).stubbed(1)
        rescue IOError
          nil
        end
        expect([seen, state_of(shell)]).to eq([[1], before])
      end
    end

    it "when its thread is killed" do
      started = Queue.new
      matcher = send_to(shell, :run).stubbed(1)
      thread = Thread.new { expect { started.push(shell.run) && sleep }.to matcher }
      seen << started.pop
      thread.kill.join
      expect(seen << shell.run).to eq([1, :real])
    end

    it "while a check around it goes on" do
      expect do
        expect { seen << shell.run }.to send_to(shell, :run).stubbed(:inner)
        seen << shell.run
      end.to send_to(shell, :run).twice.stubbed(:outer)
      expect(seen << shell.run).to eq(%i[inner outer real])
    end

    it "while a check that began later goes on" do
      matcher = send_to(shell, :run).at_least(1).stubbed(:first)
      first = Fiber.new { expect { Fiber.yield(shell.run) }.to matcher }
      seen << first.resume
      expect do
        first.resume
        seen << shell.run
      end.to send_to(shell, :run).stubbed(:later)
      expect(seen << shell.run).to eq(%i[first later real])
    end
  end

  it "answers each thread with its own check's value" do
    turns = [Queue.new, Queue.new]
    threads = [0, 1].map do |own|
      matcher = send_to(shell, :run).twice.stubbed(own)
      meet = -> { turns[1 - own].push(true) && turns[own].pop }
      Thread.new { expect { meet.call && (seen[own] = shell.run) && meet.call }.to matcher }
    end
    threads.each(&:join)
    expect(seen).to eq([0, 1])
  end

  describe "beside rspec-mocks" do
    it "stands in front of an earlier stub, which is back afterwards" do
      allow(shell).to receive(:run).and_return(:mock)
      expect { seen << shell.run }.to send_to(shell, :run).stubbed(1)
      expect(seen << shell.run).to eq([1, :mock])
    end

    it "stands in front of a stub that the block makes, which is there afterwards" do
      expect { allow(Shell).to receive(:open).and_return(:mock) and seen << Shell.open("a") }
        .to send_to(Shell, :open).stubbed(1)
      expect(seen << Shell.open("a")).to eq([1, :mock])
    end
  end

  describe "beside other checks" do
    it "lets a protocol see the call and the stub's answer" do
      running = ObjectProtocol.new(:shell) { anyone.sends(:run).to(shell).returning(1) }
      expect { shell.run }
        .to send_to(shell, :run).stubbed(1).and satisfy_protocol(running.bound_to(shell:))
    end

    it "lets a check see what the stub's block sends" do
      expect { shell.run { shell.login } }
        .to send_to(shell, :run).stubbed { |&block| block.call }.and send_to(shell, :login)
    end

    it "stubs each step of and_then" do
      expect { seen << shell.run << shell.login }
        .to send_to(shell, :run).stubbed(1).and_then send_to(shell, :login).stubbed(2)
      expect(seen).to eq([1, 2])
    end

    it "takes the same answer twice" do
      expect { seen << shell.run("b") << shell.run("a") }
        .to send_to(shell, :run).with("a").stubbed(1).and send_to(shell, :run).with("b").stubbed(1)
      expect(seen).to eq([1, 1])
    end

    it "lets an enforced protocol see the call", :subprocess do
      output, = run_rspec(<<~RUBY)
        require "object_protocol/rspec"
        class Shell; def run = abort("ran"); end
        Idle = ObjectProtocol.new(:shell) { anyone.never_sends(:run).to(shell) }
        RSpec.configure { _1.enforce_protocol Idle.bind(shell: ObjectProtocol.any_instance_of(Shell)) }
        RSpec.describe(Shell) { it { expect { subject.run }.to send_to(subject, :run).stubbed } }
      RUBY
      expect(output).to include("broke an enforced protocol", "1 example, 1 failure")
    end
  end

  describe "refuses before the block runs", :ill_typed do
    {
      "a misspelt name" => [proc { send_to(shell, :runn).stubbed }, "did you mean :run?"],
      "a class for its instances" => [proc { send_to(Shell, :run).stubbed }, "any_instance_of"],
      "a method that cannot be watched" => [proc { send_to(shell, :warn).stubbed }, "would change"],
      "two values" => [proc { send_to(shell, :run).stubbed(1, 2) }, "{ list.shift }"],
      "a value and a block" => [proc { send_to(shell, :run).stubbed(1) { 2 } }, "Keep one"],
      "stub" => [proc { send_to(shell, :run).stub(1) }, "did you mean .stubbed?"],
      "and_return" => [proc { send_to(shell, :run).and_return(1) }, "write .stubbed(value)"],
      "two answers for one method" =>
        [proc { send_to(shells, :run).stubbed(1).and send_to(shells, :run).stubbed(2) },
         "with a block that chooses"],
      "stubbed after and" =>
        [proc { send_to(shell, :run).and(send_to(shell, :login)).stubbed }, "cannot follow .and"]
    }.each do |kind, (slip, fix)|
      it kind do
        expect { expect { seen << :ran }.to instance_exec(&slip) }
          .to raise_error(ObjectProtocol::Error, include(fix))
        expect(seen).to be_empty
      end
    end

    it "a do block after a value" do
      expect { expect { nil }.to(send_to(shell, :run).stubbed(1)) { 2 } }
        .to raise_error(ArgumentError, /would never run/)
    end

    it "an outcome that only the stub could have, under not_to" do
      expect { expect { nil }.not_to send_to(shell, :run).stubbed.returning(1) }
        .to raise_error(ObjectProtocol::DefinitionError, /only test the stub/)
    end
  end
end
