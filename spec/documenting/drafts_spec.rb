# frozen_string_literal: true

RSpec.describe "A draft" do
  include TwoParticipants

  def drafted(execution) = eval(execution.to_ruby) # rubocop:disable Security/Eval

  it "keeps nesting and literals, and leaves housekeeping out" do
    execution = recording do |b|
      b.frozen?
      b.tx { b.insert(:order, [1, "two"], total: 1.5, by: self, at: Time.now) }
      b.mail({ k: nil })
    end
    expect(execution.to_ruby).to eq(<<~RUBY)
      ObjectProtocol.new(:a, :b) do |a, b|
        # Left out: 1 message from outsiders
        a.sends(:tx).to(b).with_block.during do
          a.sends(:insert).to(b).with(:order, [1, "two"], total: 1.5, by: a, at: Time)
        end
        a.sends(:mail).to(b).with({ k: nil })
      end
    RUBY
  end

  it "folds a loop of 10,000 rounds into a few lines, and so do its diagrams", :heavy, :slow do
    execution = recording do |b|
      10_000.times { |n| b.tx { 4.times { b.insert(id: n, table: "t") } } || b.commit }
    end
    expect(execution.to_ruby.lines[2..-2].join).to eq(<<~RUBY.gsub(/^/, "  "))
      repeatedly(10000) do
        a.sends(:tx).to(b).with_block.during do
          a.sends(:insert).to(b).with(id: Integer, table: "t").exactly(4).times
        end
        a.sends(:commit).to(b)
      end
    RUBY
    diagrams = [execution.to_mermaid, execution.to_plantuml]
    expect(diagrams).to all(include("loop 10,000 times"))
    expect(diagrams.map { |diagram| diagram.lines.size }).to all(be < 20)
  end

  it "has outsiders' messages when there are no others" do
    expect(ObjectProtocol.record(end: b) { b.x(1) }.to_ruby)
      .to include("do |the_end|", "anyone.sends(:x).to(the_end).with(1)")
  end

  it "is satisfied by deep recursion, and by calls that threads and fibers cut into" do
    executions = [
      recording { |b| (dive = ->(depth) { b.x { dive[depth - 1] if depth.positive? } })[400] },
      recording do |b|
        b.tx do
          Thread.new { b.x { b.y } }.join
          b.z
        end
      end,
      recording do |b|
        (steps = Enumerator.new { |out| b.tx { out << b.x << b.y } }) && b.z { steps.next } ||
          steps.next
      end
    ]
    executions.each { |execution| expect(drafted(execution)).to be_satisfied_by(execution) }
  end

  describe "of a random execution" do
    hidden = Module.new.tap { |mod| mod.const_set(:Inner, Class.new) }
    values = [
      nil, true, 1, -2**70, 10**300, 0.1, -0.0, 1e20, Float::NAN, Float::INFINITY, 1/3r, -1/3r, 2i,
      :a, :a=, :"a b", :[], :é, :"", :"9a", :`, 1..2, (1...), "a".."b", /a+/i, %r{/#\{}, /é/,
      "", "a\#{b} \#$c \#@d", "\"\\\n\e\0", "é\u2028", "\xFF", "\xFF".b, "a".encode("UTF-16LE"),
      "é".encode("ISO-8859-1"), "x" * 999,
      [], {}, [[[[[1]]]]], [*1..99], { 1 => 2, "k" => [nil], "a b": 1, a?: 2, "a=": 3 },
      { [1] => 2 },
      { k: 1 }.compare_by_identity, [1].tap { |list| list << list }, Object.new, BasicObject.new,
      Class.new, Class.new(String).new("s"),
      String, Kernel, hidden::Inner, hidden::Inner.new, -> {}, Struct.new(:x).new(1), $stdout
    ]

    # Each step is a name, arguments, keywords and the steps inside it.
    define_method(:script) do |random, depth|
      Array.new(random.rand(depth.zero? ? 1..4 : 0..2)) do
        round = Array.new(random.rand(1..2)) do
          [%i[x y z].sample(random:), random.rand(3), random.rand(2),
           depth < 2 ? script(random, depth + 1) : []]
        end
        Array.new([1, 1, 2, 5].sample(random:)) do
          round.map do |name, count, keywords, inner|
            [name, values.sample(count, random:),
             values.sample(keywords, random:).to_h { |value| [:k, value] }, inner]
          end
        end.flatten(1)
      end.flatten(1)
    end

    def played(steps, dropped = nil)
      sent = -1
      recording do |b|
        play = lambda do |some|
          some.each do |name, arguments, keywords, inner|
            if (sent += 1) == dropped
              play[inner]
            else
              b.__send__(name, *arguments, **keywords) { play[inner] }
            end
          end
        end
        play[steps]
      end
    end

    it "is valid Ruby that the execution satisfies, and one with a message dropped does not",
       :heavy, :slow do
         200.times do |seed|
           random = Random.new(seed)
           execution = played(steps = script(random, 0))
           shorter = played(steps, random.rand(execution.messages.size - 1))
           expect(seed => [execution, shorter].map { |one| drafted(execution).satisfied_by?(one) })
             .to eq(seed => [true, false])
         end
       end
  end

  describe "of some messages" do
    let(:execution) do
      recording do |b|
        b.tx { 4.times { [b.x(1), b.insert(2)] } }
        b.commit
      end
    end

    it "folds what except: leaves, and counts the rest" do
      expect(execution.to_ruby(except: [:x, "commit", :never_sent])).to eq(<<~RUBY)
        ObjectProtocol.new(:a, :b) do |a, b|
          # Left out: 1 message from outsiders, and 5 messages by name
          a.sends(:tx).to(b).with_block.during do
            a.sends(:insert).to(b).with(2).exactly(4).times
          end
        end
      RUBY
    end

    it "keeps what only: names, though it was sent during another message" do
      expect(execution.to_ruby(only: %i[insert commit]).scan(/sends\(:(\w+)/).flatten)
        .to eq(%w[insert commit])
    end

    it "keeps housekeeping that only: names" do
      expect(recording { |b| b.x(b.frozen?) }.to_ruby(only: :frozen?)).to include("(:frozen?)")
    end

    it "is still satisfied" do
      sources = [execution.to_ruby(only: :x), execution.to_ruby(except: :tx)]
      protocols = sources.map { |source| eval(source) } # rubocop:disable Security/Eval
      expect(protocols).to all(be_satisfied_by(execution))
    end

    it "is drawn so too" do
      diagrams = [execution.to_mermaid(only: :commit), execution.to_plantuml(except: :insert)]
      expect(diagrams).to all(include("commit").and(satisfy { !_1.include?("insert") }))
    end

    fixes = {
      { only: :comit } => "Did you mean :commit?",
      { only: :zzzzzz } => "Name one of",
      { only: [] } => "Name a message, or leave only: out.",
      { except: [:x, /y/] } => "as in except: [:id, :name]",
      { only: false } => "as in only: [:id, :name]",
      { except: "\xff" } => "as in except: [:id, :name]",
      { only: :x, except: :tx } => "Pass one of them."
    }
    fixes.each do |options, fix|
      it "refuses #{options}", :ill_typed do
        expect { execution.to_ruby(**options) }.to raise_error(ArgumentError, including(fix))
      end
    end
  end
end
