# frozen_string_literal: true

RSpec.describe "enforce_protocol in RSpec", :subprocess do
  prelude = <<~RUBY
    require "object_protocol/rspec"
    ObjectProtocol.on_potential_false_positives = :raise
    class Db; def transaction = yield; def insert = :row; def lock = nil; def unlock = nil; end
    Atomic = ObjectProtocol.new(:db, title: "Atomic") { outside(anyone.sends(:transaction).to(db)) { anyone.never_sends(:insert).to(db) } }
    Locking = ObjectProtocol.new(:db, title: "Locking") { anyone.sends(:lock).to(db); anyone.sends(:unlock).to(db) }
    [Atomic, Locking].each { |protocol| protocol.bind(db: ObjectProtocol.any_instance_of(Db)) }
  RUBY

  define_method(:output_of) do |examples, *options, enforce: "config.enforce_protocol Atomic"|
    run_rspec("#{prelude}RSpec.configure { |config| #{enforce} }\nRSpec.describe 'A' " \
              "do\n#{examples}\nend", *options).first
  end

  def failures_of(...)
    output = output_of(...)
    if output.match?(/^\d+ examples?, \d+ failures?$/)
      output.scan(/^rspec .* # A (.*)/).flatten
    else
      output
    end
  end

  it "fails the example that breaks it, and no other" do
    examples = 'it("bad") { Db.new.insert }; it("good") { Db.new.then { |db| db.transaction { ' \
               'db.insert } } }; it("idle") {}'
    expect(failures_of(examples)).to eq(%w[bad])
  end

  it "reports the title and the line" do
    expect(output_of("it { Db.new.insert }"))
      .to include("broke an enforced protocol: Atomic", "at ./a_spec.rb:9")
  end

  it "raises nothing into the program" do
    expect(output_of('it { Db.new.insert; print("went on") }')).to include("went on", "1 failure")
  end

  it "fails beside the example's own failure" do
    expect(output_of('it { Db.new.insert; raise("its own") }'))
      .to include("its own", "broke an enforced protocol")
  end

  %w[before after].each do |hook|
    it "takes in a group's #{hook} hooks" do
      expect(failures_of("#{hook} { Db.new.insert }; it('one') {}")).to eq(%w[one])
    end

    it "takes in the suite's #{hook} hooks, though they were declared first" do
      enforce = "config.#{hook} { Db.new.insert }; config.enforce_protocol Atomic"
      expect(failures_of("it('one') {}", enforce:)).to eq(%w[one])
    end
  end

  it "applies an order only to an example that begins it" do
    examples = 'it("idle") { Db.new.insert }; it("half") { Db.new.lock }; it("whole") { ' \
               "Db.new.tap(&:lock).unlock }"
    expect(failures_of(examples, enforce: "config.enforce_protocol Locking")).to eq(%w[half])
  end

  it "keeps to its filters" do
    examples = 'it("request", type: :request) { Db.new.insert }; it("model", type: :model) { ' \
               "Db.new.insert }"
    expect(failures_of(examples, enforce: "config.enforce_protocol Atomic, type: :request"))
      .to eq(%w[request])
  end

  it "keeps to its group, and the groups in that" do
    examples = 'it("outer") { Db.new.insert }; context("in") { enforce_protocol Atomic; ' \
               'context("deep") { it("one") { Db.new.insert } } }'
    expect(failures_of(examples, enforce: "")).to eq(["in deep one"])
  end

  it "takes bindings in the example's context" do
    examples = 'let(:mine) { Db.new }; enforce_protocol(Atomic) { { db: mine } }; it("mine") { ' \
               'mine.insert }; it("other") { Db.new.insert }'
    expect(failures_of(examples, enforce: "")).to eq(%w[mine])
  end

  it "is lifted by metadata" do
    expect(failures_of("it('one', enforce_protocols: false) { Db.new.insert }")).to eq([])
  end

  it "is lifted for a block, all or by name" do
    examples = <<~RUBY
      it("all") { ObjectProtocol.unenforced { Db.new.insert } }
      it("this") { ObjectProtocol.unenforced(Atomic) { Db.new.insert } }
      it("another") { ObjectProtocol.unenforced(Locking) { Db.new.insert } }
      it("after") { ObjectProtocol.unenforced { nil } || Db.new.insert }
    RUBY
    expect(failures_of(examples)).to eq(%w[another after])
  end

  it "sees a stubbed message, and leaves the stub working" do
    examples = <<~RUBY
      it("one") { Db.new.then { |db| allow(db).to receive(:insert).and_return(:stub); print db.insert } }
      it("any") { allow_any_instance_of(Db).to receive(:insert).and_return(:any); print Db.new.insert }
      it("later") { Db.new.then { |db| print db.transaction { db.insert } } }
    RUBY
    expect(output_of(examples)).to include("stubFanyFrow.")
  end

  it "stands beside a live check of the same objects" do
    examples = 'it("both") { expect(Locking).to be_satisfied_by { ' \
               "Db.new.tap(&:lock).tap(&:insert).unlock } }"
    expect(output_of(examples))
      .to include("protocol: Atomic").and(satisfy { |text| !text.include?("sends(:lock)") })
  end

  it "sees a subclass that is defined between examples" do
    examples = <<~RUBY
      it("first") {}
      context("then") { before(:context) { @db = Class.new(Db) { def insert = 1 }.new }; it("one") { @db.insert } }
    RUBY
    expect(failures_of(examples)).to eq(["then one"])
  end

  it "refuses a misspelt name" do
    enforce = "config.enforce_protocol(ObjectProtocol.new(:db) { " \
              "anyone.never_sends(:insret).to(db) }) { { db: Db.new } }"
    expect(output_of("it {}", enforce:)).to include("did you mean :insert?", "1 failure")
  end

  it "refuses a protocol with no objects" do
    expect(output_of("it {}", enforce: "config.enforce_protocol ObjectProtocol.new(:db) { nil }"))
      .to include("Bind it first")
  end

  it "with only_warn fails nothing, and ends with one summary by call site" do
    summary = /^Atomic\n  a_spec.rb:9, in save\n.*\n.*3 tests.*\n\n  a_spec.rb:11\n.*\n.*in 1 test,/
    examples = "def save = Db.new.insert\n3.times { it { save } }\nit { Db.new.insert }"
    expect(output_of(examples, enforce: "config.enforce_protocol Atomic, only_warn: true"))
      .to include("4 examples, 0 failures").and match(summary)
  end

  it "is listed on the documentation page, with how often it was exercised" do
    enforce = "[Atomic, Locking].each { config.enforce_protocol _1 }"
    page = output_of("2.times { it { Db.new.transaction {} } }; it {}", "--format",
                     "ObjectProtocol::DocumentationFormatter", enforce:)
    expect(page).to match(/## Atomic.*exercised by 2 examples.*## Locking.*never exercised/m)
  end

  it "keeps memory level", :heavy do
    examples = <<~RUBY
      live = []
      3_000.times do |number|
        it do
          Db.new.then { |db| db.transaction { db.insert } }
          live << (GC.start || ObjectSpace.each_object(Db).count + ObjectSpace.each_object(Class).count) if number % 1_000 == 999
        end
      end
      after(:context) { puts "", "grew by \#{live.last - live.first}" }
    RUBY
    expect(output_of(examples)[/grew by (\S+)/, 1].then { Integer(_1) }).to be < 50
  end
end
