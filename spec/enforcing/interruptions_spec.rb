# frozen_string_literal: true

RSpec.describe "An error that is raised into the program reaches it", :subprocess do
  # Runs `work` as a unit under a rule whose line ends with the text. `wait` blocks, and is broken
  # off by another thread. Returns what was printed.
  def outcome_of(ending, work: "Db.new.insert", setup: "")
    output, = run_ruby("-robject_protocol", "-e", <<~RUBY)
      MyError = Class.new(StandardError)
      class Db
        def insert(*) = self
      end

      def wait
        waiting = Thread.current
        Thread.new { waiting.raise(MyError) }
        sleep 5
      end

      #{setup}
      rule = ObjectProtocol.new(:db) { anyone.never_sends(:insert).to(db)#{ending} }
      ObjectProtocol.enforce(rule) { { db: $db&.call || ObjectProtocol.any_instance_of(Db) } }
      begin
        puts ObjectProtocol.unit("a") { #{work} }.flat_map(&:notes)
      rescue MyError
        puts "reached"
      end
    RUBY
    output
  end

  it "from a described_as block" do
    expect(outcome_of(".described_as { wait }")).to eq("reached\n")
  end

  it "from a described_as block, by Timeout" do
    work = "Timeout.timeout(0.1, MyError) { Db.new.insert }"
    expect(outcome_of(".described_as { sleep 5 }", work:, setup: "require 'timeout'"))
      .to eq("reached\n")
  end

  it "from a when block" do
    expect(outcome_of(".when { wait }")).to eq("reached\n")
  end

  it "from a when block, by Fiber#raise" do
    work = "Fiber.new { Db.new.insert }.tap(&:resume).raise(MyError)"
    expect(outcome_of(".when { Fiber.yield }", work:)).to eq("reached\n")
  end

  it "from the inspect of an argument, while a finding is made" do
    setup = "SLOW = Class.new { def inspect = wait }.new"
    expect(outcome_of("", work: "Db.new.insert(SLOW)", setup:)).to eq("reached\n")
  end

  it "from the message of an error that is being described" do
    setup = "Slow = Class.new(StandardError) { def message = wait }"
    expect(outcome_of(".described_as { raise Slow }", setup:)).to eq("reached\n")
  end

  it "from the block that gives the participants" do
    expect(outcome_of("", setup: "$db = -> { wait }")).to eq("reached\n")
  end

  it "but an error of a described_as block's own only spoils the wording" do
    expect(outcome_of(".described_as { raise MyError }")).to include("block raised MyError")
  end
end
