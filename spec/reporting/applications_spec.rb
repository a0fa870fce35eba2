# frozen_string_literal: true

require "logger"
require "stringio"

RSpec.describe "A report on a real program", :located do
  include TwoParticipants

  def report(checked, &)
    matcher = be_satisfied_by(&)
    matcher.matches?(checked)
    matcher.failure_message
  end

  let(:missing) do
    protocol do
      a.sends(:x).to(b)
      a.sends(:y).to(b)
    end
  end

  it "counts the messages to oneself, and does not list them" do
    script = as_a do |b|
      b.x(1)
      b.instance_eval { 3.times { log } }
    end
    text = report(missing, &script)
    expect(text).to include("3 messages that objects sent to themselves")
    expect(text).not_to include(":log")
  end

  it "lists an outsider's message that has an expectation's name" do
    expect(report(missing) { Actor.new.act(b) { |b| b.y(7) } })
      .to include("#<Actor>.sent(:y).to(b).with(7)")
  end

  it "does not call an execution empty in which a participant got a message" do
    expect(report(missing) { b.z }).to include("<only 1 message from outsiders>")
  end

  it "points past a library, at the line of the user's that led to the message" do
    logger = Logger.new(io = StringIO.new)
    silent = ObjectProtocol.new(:sink) { anyone.never_sends(:write).to(sink) }.bind(sink: io)
    expect(report(silent) { logger.warn("x") }).to match(/got .*\n +at #{__FILE__}:#{__LINE__}$/)
  end

  it "gives that line as a recorded message's location" do
    logger = Logger.new(io = StringIO.new)
    execution = ObjectProtocol.record(io:) { logger.warn("x") }
    expect(execution.all_messages.last.location).to eq("#{__FILE__}:#{__LINE__ - 1}")
  end

  it "shows at most five frames of a forbidden message" do
    nested = (1..9).reduce(playing("x")) do |inner, line|
      eval("-> { inner.call }", binding, __FILE__, line) # rubocop:disable Style/EvalWithLocation
    end
    expect(report(protocol { a.never_sends(:x).to(b) }) { nested.call }.scan(/^ +from /).size)
      .to be_between(3, 4)
  end

  it "lists only the rule that was broken" do
    checked = protocol do
      %i[x y].each { |name| outside(a.sends(:tx).to(b)) { a.never_sends(name).to(b) } }
    end
    expect(report(checked, &playing("y")))
      .to include("a.never_sends(:y).to(b)\n  ... 1 other rule\n")
  end

  it "keeps the old brackets where it has no diagnosis" do
    expect(report(protocol { a.sends(:x).to(b).with("one") }, &playing("log(2)")))
      .to eq(%(expected\n  a.sends(:x).to(b).with(["one"])\n) +
             %(to be satisfied by\n  a.sent(:log).to(b).with([2])))
  end
end
