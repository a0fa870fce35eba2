# frozen_string_literal: true

# spec/fixtures/clause_cases.yml has the worked examples.
RSpec.describe "A clause" do
  include TwoParticipants

  it "during_each leaves out what another thread sends meanwhile" do
    checked = protocol { during_each(a.sends(:tx).to(b)) { a.never_sends(:mail).to(b) } }
    expect(verdict(checked) { |b| b.tx { Thread.new { b.mail }.join } }).to be(true)
  end

  it "outside takes in what another thread sends meanwhile" do
    checked = protocol { outside(a.sends(:tx).to(b)) { a.never_sends(:mail).to(b) } }
    expect(verdict(checked) { |b| b.tx { Thread.new { b.mail }.join } }).to be(false)
  end

  it "during_each judges a call that raised" do
    checked = protocol { during_each(a.sends(:tx).to(b)) { a.never_sends(:mail).to(b) } }
    expect(verdict(checked) { |b| b.tx { b.mail || raise } rescue nil }).to be(false)
  end

  it "counts its calls" do
    checked = protocol { during_each(a.sends(:tx).to(b), 2) { a.sends(:x).to(b) } }
    expect(verdict(checked) { |b| b.tx { b.x } }).to be(false)
  end

  it "gives a message that it expects a place under no_other_messages" do
    checked = protocol do
      no_other_messages || for_each(:id) { a.sends(:x).to(b).with(the(:id)).once }
    end
    result = verdict(checked) do |b|
      b.x(1)
      b.x(2)
    end
    expect(result).to be(true)
  end

  it "gives none to other messages" do
    checked = protocol do
      no_other_messages || for_each(:id) { a.sends(:x).to(b).with(the(:id)).once }
    end
    result = verdict(checked) do |b|
      b.x(1)
      b.y
    end
    expect(result).to be(false)
  end

  it "follows 20,000 interleaved values", :heavy do
    checked = protocol do
      for_each(:id) { %i[lock unlock].each { |name| a.sends(name).to(b).with(the(:id)).once } }
    end
    result = verdict(checked) do |b|
      20_000.times { b.lock(_1) }
      19_999.times { b.unlock(_1) }
    end
    expect(result).to be(false)
  end

  {
    "inside a group" => [/cannot be inside optionally/, proc {
      optionally { outside(a.sends(:tx).to(b)) { a.never_sends(:x).to(b) } }
    }],
    "inside a during" => [/cannot be inside during/, proc {
      a.sends(:y).to(b).during { for_each(b) { a.sends(:x).to(b) } }
    }],
    "for_each with no_other_messages" => [/cannot be inside for_each/, proc {
      for_each(b) do
        a.sends(:x).to(b)
        no_other_messages
      end
    }],
    "for_each that never uses its variable" => [/no line of its block uses it/, proc {
      for_each(:id) { a.sends(:x).to(b) }
    }],
    "with a count on its call" => [/cannot have a count/, proc {
      during_each(a.sends(:tx).to(b).once) { a.sends(:x).to(b) }
    }],
    "with a during on its call" => [/cannot have a during/, proc {
      during_each(a.sends(:tx).to(b).during { nil }) { a.sends(:x).to(b) }
    }],
    "with a negative for its call" => [/needs a call/, proc {
      outside(a.never_sends(:tx).to(b)) { a.sends(:x).to(b) }
    }]
  }.each do |kind, (text, definition)|
    it "#{kind} is refused, with its line", :located do
      expect { protocol(&definition) }.to raise_error(ObjectProtocol::DefinitionError,
                                                      match(text).and(include("clauses_spec.rb:")))
    end
  end
end
