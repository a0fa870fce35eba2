# frozen_string_literal: true

RSpec.describe "A stubbed call that the real method would refuse" do
  # RSpec does not verify a double against a class that `stub_const` has named.
  let(:shells) do
    Class.new do
      def initialize(host) = @host = host
      def run(command) = command
    end
  end
  let(:shell) { shells.new("host") }

  def error_of
    yield
    nil
  rescue ArgumentError => e
    e.message.sub(/; required keyword[^)]*/, "")
  end

  def error_when_stubbed(receiver, name, &call)
    error = nil
    has_passed = send_to(receiver, name).stubbed.matches?(-> { error = error_of(&call) })
    expect(has_passed).to be(error.nil?)
    error
  end

  calls = [[], [1], [1, 2], [1, 2, 3], [{ k: 1 }]]
    .product([{}, { k: 1 }, { j: 1 }, { k: 1, j: 1 }, { k: 1, x: 1, "y" => 1 }])

  parameter_lists = [
    "", "a", "a, b = 1", "a, *r", "a = 1, *r, z", "k:", "k:, j:", "a, k: 1", "a = 1, k:, j: 1",
    "**o", "a, k:, **o", "*r, **o", "*r, k: 1", "a = 1, **nil", "(a, b), &c", "..."
  ]

  parameter_lists.each do |list|
    it "raises just as Ruby does for m(#{list})", :heavy do
      object = Object.new
      object.instance_eval("def m(#{list}) = nil", __FILE__, __LINE__) # def m(a) = nil
      errors = -> { calls.map { |values, keywords| error_of { object.m(*values, **keywords) } } }
      stubbed = nil
      send_to(object, :m).stubbed.matches?(-> { stubbed = errors.call })
      expect(stubbed).to eq(errors.call)
    end
  end

  it "is not one whose keywords a ruby2_keywords method takes for an argument" do
    object = Class.new { ruby2_keywords def m(first, *rest) = [first, rest] }.new
    expect(error_when_stubbed(object, :m) { object.m(k: 1) }).to be_nil
  end

  it "does not run the stub's block" do
    expect { shell.run }
      .to send_to(shell, :run).stubbed { raise IOError }.and raise_error(ArgumentError)
  end

  describe "and whose error is rescued" do
    def fail_for_the_refusal(line = nil)
      raise_error(RSpec::Expectations::ExpectationNotMetError,
                  /given 0, expected 1.*signatures_spec.rb:#{line}/m)
    end

    def careless = error_of { shell.run }

    it "fails the check, which names the error and the line" do
      expect { expect { careless }.to send_to(shell, :run).stubbed.only }
        .to fail_for_the_refusal(method(:careless).source_location.last)
    end

    it "fails a negative that is about other arguments" do
      expect { expect { careless }.not_to send_to(shell, :run).with("ls").stubbed }
        .to fail_for_the_refusal
    end

    it "fails joined calls" do
      both = send_to(shell, :run).stubbed.and send_to(shell, :to_s).at_most(1)
      expect { expect { careless }.to both }.to fail_for_the_refusal
    end

    it "fails though another error leaves the block" do
      both = send_to(shell, :run).stubbed.and raise_error(ArgumentError)
      expect { expect { raise ArgumentError if careless }.to both }.to fail_for_the_refusal
    end

    it "passes if raise_error has taken it, wherever that stands" do
      expect { shell.run }.to raise_error(ArgumentError).and send_to(shell, :run).stubbed
      expect { shell.run }.to send_to(shell, :run).stubbed.and(output("").to_stdout)
        .and(a_block_raising(ArgumentError))
      expect { shell.run }.to send_to(shell, :run).stubbed.and(send_to(shell, :run))
        .and(raise_error(ArgumentError))
    end
  end

  it "raises for a native method" do
    list = []
    expect(error_when_stubbed(list, :clear) { list.clear(1) }).to include("given 1, expected 0")
  end

  it "raises for new, by the signature of initialize" do
    expect(error_when_stubbed(shells, :new) { shells.new }).to include("given 0, expected 1")
  end

  it "goes by a subclass's own signature" do
    local = Class.new(shells) { def run = nil }.new("host")
    expect(error_when_stubbed(ObjectProtocol.any_instance_of(shells), :run) { local.run(1) })
      .to include("given 1, expected 0")
  end

  it "raises for an instance_double" do
    bare = instance_double(shells)
    expect(error_when_stubbed(bare, :run) { bare.run }).to include("given 0, expected 1")
  end

  it "raises for a class_double" do
    bare = class_double(shells)
    expect(error_when_stubbed(bare, :new) { bare.new }).to include("given 0, expected 1")
  end

  it "raises for a double among any instances" do
    bare = instance_double(shells)
    any = ObjectProtocol.any_instance_of(shells, doubles: true)
    expect(error_when_stubbed(any, :run) { bare.run }).to include("given 0, expected 1")
  end

  it "raises though rspec-mocks has stubbed the object's method" do
    allow(shell).to receive(:run)
    expect(error_when_stubbed(shell, :run) { shell.run }).to include("given 0, expected 1")
  end

  it "is not judged by Kernel's method of the same name, for a plain double" do
    bare = double
    expect(error_when_stubbed(bare, :display) { bare.display(1, 2, 3) }).to be_nil
    expect(error_when_stubbed(bare, :itself) { bare.itself(1) }).to be_nil
  end
end
